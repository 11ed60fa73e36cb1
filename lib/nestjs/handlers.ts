import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA } from '@nestjs/common/constants';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import type { Class } from '../index';

/** A method of a controller. */
export interface Handler {
  readonly module: Class;
  readonly controller: Class;
  readonly name: string;
  readonly method: object;
}

/** What Nest answers a success with, unless `@Respond` says otherwise. */
export function usualStatusOf(method: object): number {
  const isPost = Reflect.getMetadata(METHOD_METADATA, method) === RequestMethod.POST;
  return Reflect.getMetadata(HTTP_CODE_METADATA, method) ?? (isPost ? 201 : 200);
}

export function handlersIn(modules: ModulesContainer): Handler[] {
  const scanner = new MetadataScanner();
  return [...modules.values()].flatMap(({ metatype: module, controllers }) =>
    [...controllers.values()].flatMap(({ metatype }) => {
      const controller = metatype as Class;
      const names = scanner.getAllMethodNames(controller.prototype);
      return names.map((name) => ({ module, controller, name, method: controller.prototype[name] }));
    }),
  );
}

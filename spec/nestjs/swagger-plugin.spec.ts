// Compiles a controller with Swagger's real CLI plugin, as `nest build` does.
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { before } from '@nestjs/swagger/plugin';
import ts from 'typescript';
import { create, platforms, withCasework } from './apps';

const SOURCES = {
  '/import.dto.ts': `
    import { ApiHideProperty } from '@nestjs/swagger';
    import { Allow, IsOptional, IsString } from 'class-validator';

    export class ImportDto {
      /**
       * Where the file is
       * @example 'a.csv'
       */
      @IsString() source!: string;
      @Allow() columns!: string[];
      @ApiHideProperty() @IsOptional() debug?: string;
    }`,
  '/imports.controller.ts': `
    import { Controller, Post } from '@nestjs/common';
    import { Input, Step, UseCase } from 'casework';
    import { Respond } from 'casework/nestjs';
    import { ApiUseCase } from 'casework/nestjs/swagger';
    import { ImportDto } from './import.dto';

    interface PendingOutcome extends Promise<{ status: string }> {}

    @UseCase()
    class Import {
      @Input(ImportDto) input!: ImportDto;
      @Step() run() {}
    }

    @Controller()
    export class Imports {
      /** Starts an import */
      @Post() @ApiUseCase(Import) @Respond({ success: 202 }) start(): PendingOutcome {
        return null!;
      }
    }`,
};

function compile() {
  const options = {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    noResolve: true,
    types: [],
    lib: ['lib.es5.d.ts'],
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => SOURCES[name] ?? readFile(name);
  const program = ts.createProgram(Object.keys(SOURCES), options, host);
  const exports: Record<string, any> = {};
  const find = (name: string) => (name.startsWith('.') ? exports : require(name));
  const load = (_name: string, text: string) =>
    new Function('exports', 'require', text.replace(/Object.defineProperty\(exports.*/, ''))(exports, find);
  program.emit(undefined, load, undefined, false, { before: [before({ introspectComments: true }, program)] });
  return exports;
}

describe('under the CLI plugin', () => {
  let document;
  beforeAll(async () => {
    const app = await create(platforms.Express, withCasework({ controllers: [compile().Imports] }));
    document = JSON.parse(JSON.stringify(SwaggerModule.createDocument(app, new DocumentBuilder().build())));
  });

  it('a success has only the status that it is answered with', () => {
    expect(Object.keys(document.paths['/'].post.responses)).toEqual(['202', '422']);
    expect(document.paths['/'].post.summary).toBe('Starts an import');
  });

  it("a DTO keeps the plugin's comments and types, and what it hides", () => {
    expect(document.components.schemas.ImportDto).toEqual({
      type: 'object',
      required: ['source', 'columns'],
      properties: {
        source: { type: 'string', description: 'Where the file is', example: 'a.csv' },
        columns: { type: 'array', items: { type: 'string' } },
      },
    });
  });
});

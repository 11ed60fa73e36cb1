// Gives the specs of spec/nestjs the globals that they have under jest.
const { after, before, describe, it } = require('node:test');
const { expect } = require('expect');

Object.assign(globalThis, { describe, it, expect, beforeAll: before, afterAll: after });

import { executeSync, Output, Step, UseCase, type Class } from 'casework';

/** A use case that gives this value, and declares this output. */
export function giving(output: any, value?: unknown): Class<any> {
  @UseCase()
  class Show {
    @(Output(output) as PropertyDecorator) readonly result!: unknown;
    @Step() show() {
      return value;
    }
  }
  return Show;
}

export const read = (output: unknown, value: unknown): any => executeSync(giving(output, value)).unwrap();

/** The path and the message of the error that reading throws. */
export function misfit(output: unknown, value: unknown): string {
  try {
    return `fits: ${JSON.stringify(read(output, value))}`;
  } catch (error: any) {
    if (error.name !== 'OutputError') throw error;
    expect(error.message).toContain(error.path);
    return /output: (.*)\. Mend/.exec(error.message)![1]!;
  }
}

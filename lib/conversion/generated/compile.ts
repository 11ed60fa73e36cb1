let allowed = true;
let compiled = 0;

/**
 * Makes a function from its source, in which the keys of `scope` are constants.
 * Gives `undefined` where the runtime forbids code from strings; callers then keep their general code.
 */
export function compile<F>(source: string, scope: Record<string, unknown>): F | undefined {
  if (!allowed) return undefined;
  try {
    // The number keeps V8 from sharing what it has learnt between two classes with the same fields.
    const body = `"use strict"; // ${compiled++}\nconst { ${Object.keys(scope).join(', ')} } = scope;\nreturn ${source};`;
    return new Function('scope', body)(scope);
  } catch (error) {
    if (Object(error).name !== 'EvalError') throw error;
    allowed = false;
    return undefined;
  }
}

/** The only way for a name to get into generated code. Input never does. */
export function quote(name: string): string {
  return JSON.stringify(name);
}

// Loaded before a page. When the page has ended, it has the warnings of each use case emitted, called or not.
const fromPage = require('node:module').createRequire(process.argv[1]);

process.once('beforeExit', () => {
  const { Engine } = fromPage('casework');
  const engine = new Engine({ container: { resolve: () => ({ validate() {} }) } });
  // Every use case is injectable, and so in this table.
  for (const type of fromPage('tsyringe/dist/cjs/dependency-container').typeInfo.keys()) {
    try {
      engine.verify([type]);
    } catch {
      // It is no use case, or it wants the page's own container.
    }
  }
});

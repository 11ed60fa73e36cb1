// ESLint 10 reads only flat configuration; the rules themselves are in .eslintrc.cjs.
const { FlatCompat } = require('@eslint/eslintrc');
const compat = new FlatCompat({
  baseDirectory: `${__dirname}/..`,
  recommendedConfig: require('@eslint/js').configs.recommended,
});
module.exports = compat.config(require('../.eslintrc.cjs'));

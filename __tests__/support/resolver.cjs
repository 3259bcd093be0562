// Our imports name the compiled file, as in './matrix.js'. This finds its source. Jest's `moduleNameMapper` could too,
// but it asks the disk again at every import.
module.exports = (path, options) => {
  const isOurs = path.startsWith('.') && !options.basedir.includes('node_modules');
  return options.defaultResolver(isOurs ? path.replace(/\.(m?)js$/, '.$1ts') : path, options);
};

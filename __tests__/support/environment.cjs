// Jest's environment for Node, without two costs that numerical tests pay in it.
const v8 = require('node:v8');
const vm = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

// Each test file loads the library anew, so V8 optimizes it anew, and most files end before that has paid off. This
// makes V8 wait fifteen times as long before it optimizes a function. Later versions of Node have other flags.
if (process.versions.node.startsWith('20.')) v8.setFlagsFromString('--interrupt-budget=1000000');

/** Has an ordinary global object, from Node 20.18 on. In Jest's own, each use of Math or Float64Array is a slow call. */
module.exports = class extends TestEnvironment {
  constructor(...args) {
    const { createContext } = vm;
    vm.createContext = (sandbox) => createContext(vm.constants?.DONT_CONTEXTIFY ?? sandbox);
    try {
      super(...args);
    } finally {
      vm.createContext = createContext;
    }
  }
};

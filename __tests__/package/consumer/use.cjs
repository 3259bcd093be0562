/** Uses all three entry points, and returns what it saw. */
module.exports = async function use(core, io, plot, { target, background }) {
  const listeners = () => process.eventNames().map((event) => [String(event), process.listenerCount(event)]);
  const before = JSON.stringify(listeners());
  await core.setBackend('wasm');
  const table = io.parseTable(target.join('\n'));
  const model = new core.CPCA().fit(table, background);
  const inWorkers = await new core.CPCA().fitAsync(table, background);
  let error;
  try {
    io.parseTable('');
  } catch (thrown) {
    error = thrown;
  }
  return {
    backend: core.getBackend(),
    alphas: model.alphas_.length,
    workersAgree: JSON.stringify(inWorkers) === JSON.stringify(model),
    draws: plot.plotScores(model, table).startsWith('<svg'),
    sharesErrors: error instanceof core.ValidationError,
    sameListeners: JSON.stringify(listeners()) === before,
  };
};

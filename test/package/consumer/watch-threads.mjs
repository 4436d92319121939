// For --import. Says so once a worker thread has sent back checked rows.
process.on("worker", (worker) => {
  worker.on("message", (message) => message.parts && console.error("A thread answered."));
});

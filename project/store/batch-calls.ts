const MAX_BATCH = 100

type PendingCall<In, Out> = {
  input: In
  resolve: (output: Out) => void
  reject: (error: unknown) => void
}

/**
 * Batches calls: those that arrive while a batch is running form the next batch, so a busy store commits many writes at
 * once. If a batch fails, each of its calls is retried alone.
 */
export function batchCalls<In, Out>(
  work: (inputs: In[]) => Promise<Out[]>,
): (input: In) => Promise<Out> {
  const queue: PendingCall<In, Out>[] = []
  let isBusy = false

  async function runBatch(batch: PendingCall<In, Out>[]): Promise<void> {
    try {
      const outputs = await work(batch.map(({ input }) => input))
      for (const [index, { resolve }] of batch.entries()) resolve(outputs[index] as Out)
    } catch (error) {
      if (batch.length === 1) batch[0]?.reject(error)
      else for (const waiting of batch) await runBatch([waiting])
    }
  }

  async function drain(): Promise<void> {
    isBusy = true
    while (queue.length > 0) await runBatch(queue.splice(0, MAX_BATCH))
    isBusy = false
  }

  return (input) =>
    new Promise((resolve, reject) => {
      queue.push({ input, resolve, reject })
      if (!isBusy) void drain()
    })
}

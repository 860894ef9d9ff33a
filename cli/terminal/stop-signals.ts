const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Runs `work` with a signal that Ctrl+C, SIGTERM or SIGHUP aborts, instead of ending the process. */
export async function untilStopped<Value>(
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const stop = new AbortController()
  const abort = (): void => stop.abort()
  for (const signal of STOP_SIGNALS) process.on(signal, abort)
  try {
    return await work(stop.signal)
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, abort)
  }
}

/** Gives a function that asks for `work` before the next paint, however often it is called. */
export function oncePerFrame(signal: AbortSignal, work: () => void): () => void {
  let requested = false
  return () => {
    if (requested || signal.aborted) return
    requested = true
    requestAnimationFrame(() => {
      requested = false
      if (!signal.aborted) work()
    })
  }
}

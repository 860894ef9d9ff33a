/** Returns a function that schedules `work` for the next animation frame. Calls within one frame are merged. */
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

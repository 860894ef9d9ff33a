import { debugError } from '../../model/debug.ts'

type EventStream = {
  /** Opens the server's event stream and reads it to its end. Resolves to 'refused' if a retry would be pointless. */
  follow: (signal: AbortSignal) => Promise<'refused' | void>
  /** Whether the server's event stream may be closed while the browser tab is hidden. */
  mayPause: () => boolean
  /** Called when the server's event stream fails or ends. Returns the milliseconds to wait before reconnecting. */
  onLost: () => number
}

/** Keeps an event stream open until `signal` aborts. Returns a function that reconnects at once. */
export function stayConnected(
  { follow, mayPause, onLost }: EventStream,
  signal?: AbortSignal,
): () => void {
  let attempt: AbortController | undefined
  function connect(): void {
    attempt?.abort()
    // A browser allows only six connections per server, so a hidden tab closes its event stream.
    if (signal?.aborted || (document.hidden && mayPause())) return
    const current = (attempt = new AbortController()).signal
    void follow(current)
      .catch(debugError)
      .then((outcome) => {
        if (current.aborted || outcome === 'refused') return
        setTimeout(() => current.aborted || connect(), onLost())
      })
  }
  document.addEventListener('visibilitychange', connect, signal && { signal })
  signal?.addEventListener('abort', connect)
  connect()
  return connect
}

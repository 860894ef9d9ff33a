import type { Context as HonoContext } from 'hono'
import { stream } from 'hono/streaming'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { toJsonFor, type Audience } from '../../model/team/redact-annotation.ts'
import { audienceOf, type Caller } from '../access/caller.ts'
import type { Context } from '../operations/operation.ts'
import type { LoggedEvent } from '../../project/store/event-reads.ts'

/** How often an event stream sends a keep-alive comment for proxies, and checks a team token again. */
const HEARTBEAT_MS = 10_000

/** Serialized batches of events, keyed by their last event. Clients that may see the same fields share one copy. */
const serializedBatches = new WeakMap<LoggedEvent, Map<string, Buffer>>()

function frameOf({ reporter: _reporter, ...event }: LoggedEvent, audience: Audience): string {
  const visible = audience === 'owner' ? event : { ...event, run: null }
  return `data: ${toJsonFor(audience, visible)}\nid: ${event.seq}\n\n`
}

function framesOf(events: LoggedEvent[], audience: Audience): Buffer | undefined {
  const last = events.at(-1)
  if (!last) return undefined
  const key = `${audience} ${events[0]?.seq} ${events.length}`
  const known = serializedBatches.get(last) ?? new Map<string, Buffer>()
  const frames = known.get(key) ?? Buffer.from(events.map((it) => frameOf(it, audience)).join(''))
  serializedBatches.set(last, known.set(key, frames))
  return frames
}

function maySee({ scope, reporter, isTeam }: Caller, event: LoggedEvent): boolean {
  if (scope !== 'submit') return scope === 'owner' || !event.run
  return event.reporter === reporter || (event.type === 'page.reload' && !isTeam)
}

/** Streams events after `Last-Event-ID`, or from now on, until either side closes or `reauthenticate` throws. */
export async function streamEvents(
  http: HonoContext,
  context: Context,
  reauthenticate: () => Promise<unknown>,
): Promise<Response> {
  const { project, caller, signal: disconnected } = context
  const lastId = http.req.header('last-event-id')
  if (lastId && !/^\d+$/.test(lastId)) {
    throw new PinloopError('invalid', 'Last-Event-ID must be the seq of an event.')
  }
  const after = lastId ? Number(lastId) : await project.store.lastSeq()

  http.header('content-type', 'text/event-stream')
  // Without these headers, nginx and compression middleware buffer the events.
  http.header('x-accel-buffering', 'no')
  http.header('cache-control', 'no-store, no-transform')
  return stream(http, async (client) => {
    const ended = new AbortController()
    const endStream = (): void => ended.abort()
    client.onAbort(endStream)
    const sendHeartbeat = async (): Promise<unknown> => {
      if (caller.isTeam) await reauthenticate()
      return client.write(':\n\n')
    }
    // A token that is no longer valid ends the stream. The client gets that error when it reconnects.
    const timer = setInterval(() => void sendHeartbeat().catch(endStream), HEARTBEAT_MS).unref()
    try {
      await client.write(': open\n\n')
      const signal = AbortSignal.any([ended.signal, disconnected ?? ended.signal])
      for await (const events of project.store.followEvents(after, signal)) {
        const visible = events.filter((event) => maySee(caller, event))
        const frames = framesOf(visible, audienceOf(caller))
        if (frames) await client.write(frames)
      }
    } catch (error) {
      // If the database fails, the stream ends, and the client reconnects with its last event id.
      debugError(error)
    } finally {
      clearInterval(timer)
    }
  })
}

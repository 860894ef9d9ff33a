import type { Context as HonoContext } from 'hono'
import { stream } from 'hono/streaming'
import { PinloopError } from '../../model/error.ts'
import type { Caller, Context } from '../operations/operation.ts'
import type { LoggedEvent } from '../store/event-reads.ts'

/** Each event is written out once, however many clients get it. */
const frames = new WeakMap<LoggedEvent, string>()

function frameOf(logged: LoggedEvent): string {
  const { reporter: _reporter, ...event } = logged
  const frame = frames.get(logged) ?? `data: ${JSON.stringify(event)}\nid: ${event.seq}\n\n`
  frames.set(logged, frame)
  return frame
}

function maySee({ reporter }: Caller, event: LoggedEvent): boolean {
  return reporter === undefined || event.reporter === reporter || event.type === 'page.reload'
}

/** Sends the log past `Last-Event-ID`, or from now on, until the client or the server closes. */
export async function streamEvents(
  http: HonoContext,
  { project, caller }: Context,
  closing: AbortSignal,
): Promise<Response> {
  const lastId = http.req.header('last-event-id')
  if (lastId && !/^\d+$/.test(lastId)) {
    throw new PinloopError('invalid', 'Last-Event-ID must be the seq of an event.')
  }
  const after = lastId ? Number(lastId) : await project.store.lastSeq()

  http.header('content-type', 'text/event-stream')
  return stream(http, async (client) => {
    const left = new AbortController()
    client.onAbort(() => left.abort())
    await client.write(': open\n\n')
    const signal = AbortSignal.any([left.signal, closing])
    for await (const events of project.store.followEvents(after, signal)) {
      const seen = events.filter((event) => maySee(caller, event))
      if (seen.length > 0) await client.write(seen.map(frameOf).join(''))
    }
  })
}

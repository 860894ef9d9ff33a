import type { Context as HonoContext } from 'hono'
import { streamSSE } from 'hono/streaming'
import { PinloopError } from '../../model/error.ts'
import type { Context } from '../operations/operation.ts'
import { followEvents } from '../store/follow-events.ts'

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

  return streamSSE(http, async (stream) => {
    const left = new AbortController()
    stream.onAbort(() => left.abort())
    const signal = AbortSignal.any([left.signal, closing])
    await stream.write(': open\n\n')
    for await (const event of followEvents(project.store, {
      after,
      reporter: caller.reporter,
      signal,
    })) {
      await stream.writeSSE({ id: String(event.seq), data: JSON.stringify(event) })
    }
  })
}

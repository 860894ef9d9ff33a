import type { Backend } from './backend.ts'
import type { Client, InputOf } from './client.ts'
import { readEvents } from './event-feed.ts'
import { serverCalls } from './server-calls.ts'

export function serverBackend(client: Client, isTeam?: boolean): Backend {
  const calls = serverCalls(client, isTeam)
  return {
    ...calls,
    async follow(signal, onSnapshot, onChange) {
      // Open the event stream before fetching the runs and annotations, so that no change in between is missed.
      const stream = await client.send('/events', { signal })
      const { scope: tokenScope, me } = await client.session()
      // An overlay that talks to a team server has no checkout, so an `owner` token acts there as a `review` token.
      const scope = isTeam && tokenScope === 'owner' ? 'review' : tokenScope
      const { runs } = scope === 'owner' ? await client.call('GET /runs', {}) : { runs: [] }
      onSnapshot({ scope, me, runs, annotations: await calls.list() })
      await readEvents(stream, onChange)
    },
    picture: (id) => client.download('GET /annotations/:id/picture', { id }),
    async import(archive) {
      // Upload each picture in its own request, so that a large export stays under the request size limit.
      const { annotations, pictures = {} } = Object(archive) as InputOf<'POST /import'>
      const counts = await client.call('POST /import', { annotations })
      // Include annotations from earlier imports, so that importing again completes an interrupted import.
      for (const { id, picture } of await calls.list()) {
        if (!picture && Object.hasOwn(pictures, id))
          await client.call('POST /annotations/:id/picture', { id, data: pictures[id] ?? null })
      }
      return counts
    },
  }
}

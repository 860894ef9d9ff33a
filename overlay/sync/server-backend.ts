import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Backend } from './backend.ts'
import type { Client } from './client.ts'
import { readEvents } from './event-feed.ts'
import { annotationPath, serverCalls } from './server-calls.ts'

export function serverBackend(client: Client, isTeam?: boolean): Backend {
  const calls = serverCalls(client, isTeam)
  const list = (): Promise<Annotation[]> => calls.list()
  return {
    ...calls,
    async follow(signal, onSnapshot, onChange) {
      // Open the event stream before fetching the lists, so that no change in between is missed.
      const stream = await client.send('/events', { signal })
      const { scope: tokenScope, me } = await client.session()
      // The team widget has no checkout, so an owner token acts there as a review token.
      const scope = isTeam && tokenScope === 'owner' ? 'review' : tokenScope
      const { runs } = scope === 'owner' ? await client.get<{ runs: Run[] }>('/runs') : { runs: [] }
      onSnapshot({ scope, me, runs, annotations: await list() })
      await readEvents(stream, onChange)
    },
    picture: async (id) => (await client.send(`${annotationPath(id)}/picture`)).blob(),
    async import(archive) {
      // Upload each picture in its own request, so that a large export stays under the request size limit.
      const { annotations, pictures = {} } = Object(archive) as {
        annotations?: unknown
        pictures?: Record<string, string>
      }
      const counts = await client.post<{ imported: number; skipped: number }>('/import', {
        annotations,
      })
      // Include annotations from earlier imports, so that importing again completes an interrupted import.
      for (const { id, picture } of await list()) {
        if (!picture && Object.hasOwn(pictures, id))
          await client.post(`${annotationPath(id)}/picture`, { data: pictures[id] })
      }
      return counts
    },
  }
}

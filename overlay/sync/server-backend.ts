import type { Annotation } from '../../model/annotation.ts'
import type { Run } from '../../model/run.ts'
import type { Backend } from './backend.ts'
import type { Client } from './client.ts'
import { readEvents } from './event-feed.ts'
import { pathOf, serverCalls } from './server-calls.ts'

export function serverBackend(client: Client, isTeam?: boolean): Backend {
  const calls = serverCalls(client, isTeam)
  const list = (): Promise<Annotation[]> => calls.list()
  return {
    ...calls,
    async follow(signal, onSnapshot, onChange) {
      // The stream opens before the lists are read, so no change falls between them.
      const stream = await client.send('/events', { signal })
      const { scope: held, me } = await client.session()
      // The widget has no checkout to be the owner of.
      const scope = isTeam && held === 'owner' ? 'review' : held
      const { runs } = scope === 'owner' ? await client.get<{ runs: Run[] }>('/runs') : { runs: [] }
      onSnapshot({ scope, me, runs, annotations: await list() })
      await readEvents(stream, onChange)
    },
    picture: async (id) => (await client.send(`${pathOf(id)}/picture`)).blob(),
    async import(archive) {
      // Each picture goes in a request of its own, which keeps any export under the limit for one.
      const { annotations, pictures = {} } = Object(archive) as {
        annotations?: unknown
        pictures?: Record<string, string>
      }
      const counts = await client.post<{ imported: number; skipped: number }>('/import', {
        annotations,
      })
      // Also for earlier ones, so that importing again finishes what was cut short.
      for (const { id, picture } of await list()) {
        if (!picture && Object.hasOwn(pictures, id))
          await client.post(`${pathOf(id)}/picture`, { data: pictures[id] })
      }
      return counts
    },
  }
}

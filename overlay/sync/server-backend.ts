import type { Annotation } from '../../model/annotation.ts'
import type { Run } from '../../model/run.ts'
import type { Backend } from './backend.ts'
import { createClient } from './client.ts'
import { readEvents } from './event-feed.ts'

export function serverBackend(): Backend {
  const client = createClient()
  const pathOf = (id: string): string => `/annotations/${encodeURIComponent(id)}`
  const list = async (): Promise<Annotation[]> =>
    (await client.get<{ annotations: Annotation[] }>('/annotations')).annotations

  return {
    client,
    list,
    async follow(signal, onSnapshot, onChange) {
      // The stream opens before the lists are read, so no change falls between them.
      const stream = await client.send('/events', { signal })
      const { scope } = await client.session()
      const { runs } = scope === 'owner' ? await client.get<{ runs: Run[] }>('/runs') : { runs: [] }
      onSnapshot({ scope, runs, annotations: await list() })
      await readEvents(stream, onChange)
    },
    add: (submission) => client.post('/annotations', submission),
    act: (id, { verb, ...body }) => client.post(`${pathOf(id)}/${verb}`, body),
    picture: async (id) => (await client.send(`${pathOf(id)}/picture`)).blob(),
    async import(archive) {
      // Each picture goes in a request of its own, which keeps any export under the limit for one.
      const { annotations, pictures = {} } = Object(archive) as {
        annotations?: unknown
        pictures?: Record<string, string>
      }
      const before = new Set((await list()).map(({ id }) => id))
      const counts = await client.post<{ imported: number; skipped: number }>('/import', {
        annotations,
      })
      for (const { id } of await list()) {
        if (!before.has(id) && Object.hasOwn(pictures, id))
          await client.post(`${pathOf(id)}/picture`, { data: pictures[id] })
      }
      return counts
    },
  }
}

import type { Annotation } from '../../model/annotations/annotation.ts'
import type { Backend } from './backend.ts'
import type { Client, InputOf } from './client.ts'

/** A team server may have far more annotations than a page can load, so fetch only the newest. */
const LATEST = { newestFirst: 'true', limit: 1000 }

type ServerCalls = Required<Pick<Backend, 'client' | 'list' | 'act'>> & {
  add: (submission: InputOf<'POST /annotations'>) => Promise<Annotation>
}

/** The calls that read and write annotations on a server. They use no browser API, so React Native shares them. */
export function serverCalls(client: Client, isTeam?: boolean): ServerCalls {
  return {
    client,
    async list() {
      const { annotations } = await client.call('GET /annotations', isTeam ? LATEST : {})
      return isTeam ? annotations.reverse() : annotations
    },
    add: (submission) => client.call('POST /annotations', submission),
    act: (id, { verb, ...body }) => client.call(`POST /annotations/:id/${verb}`, { id, ...body }),
  }
}

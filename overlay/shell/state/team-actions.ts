import { plural } from '../../../model/printing.ts'
import { download } from '../../page/download.ts'
import type { Client } from '../../sync/client.ts'
import type { ActionNotices } from './action-notices.ts'
import { goTo } from './route.ts'

const FILE_EXTENSIONS = { json: 'json', csv: 'csv', markdown: 'md' }
type ExportFormat = keyof typeof FILE_EXTENSIONS

/** Creates the inbox's team actions: export, merge or split clusters, hand off, erase, and close a worker's run. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types
export function createTeamActions(client: Client, { notify, guarded }: ActionNotices) {
  return {
    exportAs: guarded(async (format: ExportFormat, filter: Record<string, string>) => {
      const file = await client.download('GET /export', { ...filter, format })
      download(`pinloop-feedback.${FILE_EXTENSIONS[format]}`, file)
    }),
    regroup: guarded(async (verb: 'merge' | 'split', ids: string[]) => {
      await client.call(`POST /clusters/${verb}`, { ids })
      if (verb === 'merge') notify('Merged them into one cluster.')
      else notify(`Split ${plural(ids.length, 'report')} off.`)
      return true
    }),
    handOff: guarded((id: string, destination: string) =>
      client.call('POST /annotations/:id/hand-off', { id, destination }),
    ),
    erase: guarded(async (reporter: string) => {
      const { annotations } = await client.call('POST /erase', { reporter })
      goTo('inbox')
      notify(`Erased ${plural(annotations, 'report')}.`)
    }),
    closeQueued: guarded((name: string, verb: 'accept' | 'discard') =>
      client.call(`POST /runs/:name/${verb}`, { name }),
    ),
  }
}

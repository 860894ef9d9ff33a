import type { Annotation, FilePlace } from '../../../model/annotations/annotation.ts'
import type { Edit } from '../../../model/runs/edit.ts'
import { plural } from '../../../model/printing.ts'
import { BY_HAND, editedPathOf, type ReviewResult } from '../../../model/runs/run.ts'
import type { Preview } from '../../../model/services/status.ts'
import type { Writable } from '../../observable.ts'
import { randomId, type Client, type InputOf } from '../../sync/client.ts'
import { createActionNotices, type Notice } from './action-notices.ts'
import type { ServerConnection } from './server-connection.ts'
import { goTo } from './route.ts'
import { createTeamActions } from './team-actions.ts'

export type BulkAction = keyof typeof PAST_TENSE
type Selection = { ids: string[]; seen?: string | undefined } | { filter: Record<string, string> }

const PAST_TENSE = {
  resolve: 'Resolved',
  reject: 'Rejected',
  reopen: 'Reopened',
  approve: 'Approved',
  delete: 'Deleted',
  restore: 'Restored',
}

function describeReviewResult(head: string, { along, remarks }: ReviewResult, why: string): string {
  return [head, along.length > 0 && `${plural(along.length, 'other change')} ${why}.`, ...remarks]
    .filter(Boolean)
    .join(' ')
}

/** Creates the actions behind the review shell's controls. An action that fails shows a notice and returns null. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types
export function createActions(
  client: Client,
  live: ServerConnection,
  notice: Writable<Notice | null>,
) {
  const guard = createActionNotices(live, notice)
  const { notify, guarded } = guard

  const run = guarded(async (name?: string) => {
    await client.call('POST /send', {})
    const started = await client.call('POST /runs', { name })
    if (started) goTo('runs', started.name)
    else notify('Nothing waits on the agent.')
  })
  const reply = (id: string, body: string): Promise<Annotation> =>
    client.call('POST /annotations/:id/reply', { id, body })
  const annotate = (note: string, file: FilePlace): Promise<Annotation> =>
    client.call('POST /annotations', { note, file, clientId: randomId() })
  const update = guarded(async (name: string) => {
    const { changed } = await client.call('POST /runs/:name/update', { name })
    notify(
      `Moved ${name} onto today's files. ${changed.length > 0 ? `${plural(changed.length, 'change')} to make again.` : 'Nothing conflicts.'}`,
    )
  })
  const undo = guarded(async () => {
    const undone = await client.call('POST /undo', {})
    notify(
      'annotation' in undone
        ? `Took back the later change to ${undone.files.join(', ')}. The accept is still there.`
        : describeReviewResult('Took the accept back. Its feedback is open again.', undone, ''),
    )
  })
  const accept: (name: string, only?: string[], elsewhere?: boolean) => Promise<void | null> =
    guarded(
      async (name, only, elsewhere = false) => {
        const result = await client.call('POST /runs/:name/accept', { name, only, elsewhere })
        const head = `Merged ${plural(result.changed.length, 'change')} into your files.`
        notify(describeReviewResult(head, result, 'came too, since it depends on them'), {
          label: 'Undo',
          onPress: undo,
        })
      },
      (reason, ...[name, only]) => {
        if (reason === 'other-branch')
          return { label: 'Accept here', onPress: () => accept(name, only, true) }
        if (reason !== 'merge-conflict') return undefined
        return { label: 'Update the run', onPress: () => update(name) }
      },
    )
  const bulk: (action: BulkAction, selection: Selection) => Promise<string[] | null> = guarded(
    async (action, selection) => {
      const { ids } = await client.call('POST /bulk', { action, ...selection })
      const restore =
        action === 'delete' ? { label: 'Undo', onPress: () => bulk('restore', { ids }) } : undefined
      notify(`${PAST_TENSE[action]} ${plural(ids.length, 'annotation')}.`, restore)
      return ids
    },
  )
  const importPatch = guarded((patch: string) => client.call('POST /edits/import', { patch }))

  return {
    ...createTeamActions(client, guard),
    run,
    bulk,
    reply: guarded(reply),
    annotate: guarded(annotate),
    cancel: guarded((name: string) => client.call('POST /runs/:name/cancel', { name })),
    openInEditor: guarded((source: InputOf<'POST /editor'>) => client.call('POST /editor', source)),
    accept,
    discard: guarded(async (name: string, only?: string[]) => {
      const result = await client.call('POST /runs/:name/discard', { name, only })
      const head = only
        ? 'Discarded the change. Its annotation is open again.'
        : `Discarded ${name}.`
      notify(describeReviewResult(head, result, 'went with it'))
    }),
    /** Replies to items and continues the run. An edit has no thread, so a reply to it becomes a note on its file. */
    askAgain: guarded(async (name: string, ids: string[], text: string) => {
      for (const id of ids.filter((it) => it !== BY_HAND)) {
        const path = editedPathOf(id)
        await (path ? annotate(text, { path, line: null }) : reply(id, text))
      }
      await run(name)
      return true
    }),
    acceptEdit: guarded(async ({ path, patch }: Edit) => {
      await client.call('POST /edits/accept', { path, patch })
      notify(`Accepted the edit to ${path}.`)
    }),
    rejectEdit: guarded(async ({ path, patch }: Edit) => {
      await client.call('POST /edits/reject', { path, patch })
      notify(`Restored ${path}.`, { label: 'Undo', onPress: () => importPatch(patch) })
    }),
    saveDocument: guarded((path: string, text: string, base: string | null) =>
      client.call('POST /document', { path, text, base }),
    ),
    /** Returns the web origin of a run's preview, or of the original app for an empty name. Starts it if necessary. */
    preview: guarded(async (name: string, isFramed?: boolean) => {
      const { url, app, services }: Partial<Preview> & { url: string } = await client.call(
        name ? 'POST /previews' : 'POST /previews/original',
        { run: name },
      )
      // A cross-site frame gets no cookies or storage, so use the preview's loopback port on the shell's own host name.
      const loopback = isFramed && services?.find((it) => it.name === app)?.loopbackUrl
      const plain = new URL(loopback || url)
      if (isFramed && location.hostname === 'localhost' && plain.hostname === '127.0.0.1')
        plain.hostname = 'localhost'
      return plain.origin
    }),
  }
}

export type Actions = ReturnType<typeof createActions>

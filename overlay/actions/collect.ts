import type { Annotation, AnnotationCollection } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import type { PinloopError } from '../../model/error.ts'
import { approvedOnly } from '../../model/annotations/thread.ts'
import { toDataUrl } from '../page/image-files.ts'
import type { Options } from '../options.ts'
import { pageOf } from '../page/page-url.ts'
import type { Parts } from '../state/parts.ts'
import { copyText } from './clipboard.ts'

/** Fetches the annotations. With the server down, returns the last known ones. */
export async function listAnnotations({ backend, notes }: Parts): Promise<Annotation[]> {
  const saved = await backend.list().catch(debugError)
  return saved ? [...saved, ...notes.outbox.queued.get()] : notes.get().annotations
}

function collectionOf({ annotatedPage }: Parts, annotations: Annotation[]): AnnotationCollection {
  const page = pageOf(annotatedPage.document() ?? document)
  return { createdAt: new Date().toISOString(), page, annotations }
}

export const loadMarkdown = (): Promise<typeof import('../../model/annotations/markdown.ts')> =>
  import('../../model/annotations/markdown.ts')

async function render(collection: AnnotationCollection, output: Options['output']) {
  const json = JSON.stringify(collection, null, 2)
  if (output === 'json') return json
  const markdown = (await loadMarkdown()).collectionToMarkdown(collection)
  // No line of JSON can start with a backtick, so the JSON cannot close the Markdown code fence around it.
  return output === 'both' ? `${markdown}\n\`\`\`json\n${json}\n\`\`\`\n` : markdown
}

/** Asks the dev server where each target's text and styles are written. If it is down, the notes are left as is. */
async function withOrigins({ backend, options, notes }: Parts, open: Annotation[]) {
  const canRead = options().roots && notes.get().scope === 'owner' && open.length > 0
  const traced = canRead
    ? await backend.client?.call('GET /collection', {}).catch(debugError)
    : undefined
  const targets = new Map(traced?.annotations.map((it) => [it.id, it.targets]))
  return open.map((it) => ({
    ...it,
    targets: (targets.get(it.id) ?? it.targets).map(
      ({ rendering: _rendering, ...target }) => target,
    ),
  }))
}

export async function collect(parts: Parts): Promise<AnnotationCollection> {
  const { options, host, view, toast, t, emit } = parts
  const open = approvedOnly(await listAnnotations(parts)).filter(({ status }) => status === 'open')
  const collection = collectionOf(parts, await withOrigins(parts, open))
  const text = await render(collection, options().output)
  if (open.length === 0) {
    toast({ kind: 'message', title: t('nothingToCollect') })
  } else if (await copyText(text, host.root)) {
    toast({ kind: 'success', title: t('copied', open.length), description: t('pasteHint') })
    new Promise((resolve) => resolve(options().onCollect?.(collection))).catch((error: Error) =>
      emit('error', error),
    )
  } else {
    view.set({ manualCopy: text })
  }
  return collection
}

/** Ignores only a missing picture: an export that lost its pictures to an outage would look complete. */
function ignoreNotFound(error: PinloopError): null {
  if (error.code !== 'not-found') throw error
  return null
}

export async function exportJson(parts: Parts): Promise<string> {
  const annotations = await listAnnotations(parts)
  const pictures: Record<string, string> = {}
  for (const { id, picture } of annotations) {
    const blob = picture && (await parts.backend.picture(id).catch(ignoreNotFound))
    if (blob) pictures[id] = await toDataUrl(blob)
  }
  // A note that has not reached the server has a temporary id. Replace its colon, which a real id cannot contain.
  const portable = annotations.map((it) => ({ ...it, id: it.id.replace(':', '-') }))
  return JSON.stringify({ ...collectionOf(parts, portable), pictures }, null, 2)
}

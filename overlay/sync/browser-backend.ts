import type { Annotation } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { hash } from '../../model/hash.ts'
import { threadChangeOf, type ThreadAction } from '../../model/annotations/thread.ts'
import type { Options } from '../options.ts'
import {
  authorOf,
  toAnnotation,
  type AnnotationAction,
  type Backend,
  type BackendChange,
} from './backend.ts'
import { openKeyValueStore } from '../storage/browser-storage.ts'

/** An annotation as stored in IndexedDB. Entries that released versions wrote must stay readable. */
type StoredAnnotation = { annotation: Annotation; deleted: boolean; position: number }

const CHANNEL = 'pinloop'

/** Decodes a data URL by hand, since a page's CSP may forbid `fetch` of `data:` URLs. */
function fromDataUrl(url: string): Blob {
  const [, type = '', data = ''] = /^data:([^;,]*).*?,(.*)$/s.exec(url) ?? []
  return new Blob([Uint8Array.from(atob(data), (char) => char.charCodeAt(0))], { type })
}

function threadFieldsAfter(annotation: Annotation, action: ThreadAction): Partial<Annotation> {
  const { state, ...rest } = threadChangeOf(annotation, action) ?? {}
  return { ...state, ...rest }
}

function changesOf(
  annotation: Annotation,
  act: AnnotationAction,
  now: string,
): Partial<Annotation> {
  const withMessage = (body: string | undefined, as?: 'agent'): Pick<Annotation, 'messages'> => ({
    messages: [
      ...annotation.messages,
      ...(body ? [{ author: authorOf(as), body, approved: true, createdAt: now }] : []),
    ],
  })
  switch (act.verb) {
    case 'reply': {
      const reply = { verb: 'reply', from: act.as ?? 'person', approved: true } as const
      return { ...threadFieldsAfter(annotation, reply), ...withMessage(act.body, act.as) }
    }
    case 'update':
      return Object.fromEntries(
        Object.entries(act).filter(([name, value]) => name !== 'verb' && value !== undefined),
      )
    case 'picture':
      return { picture: act.data && 'browser' }
    case 'resolve':
      return { ...threadFieldsAfter(annotation, act), ...withMessage(act.reply, act.as) }
    case 'reopen':
      return threadFieldsAfter(annotation, { verb: 'reopen' })
    case 'approve':
      return {
        ...threadFieldsAfter(annotation, act),
        approved: true,
        messages: annotation.messages.map((message) => ({ ...message, approved: true })),
      }
    case 'delete':
    case 'restore':
      return {}
  }
}

export function browserBackend(options: () => Options): Backend {
  const stored = openKeyValueStore<StoredAnnotation>('annotations')
  const pictures = openKeyValueStore<Blob>('pictures')
  let position = 0

  /** Tells every tab of a change, this one too. That needs a new channel, since none receives its own messages. */
  function broadcast(change: BackendChange): void {
    const channel = new BroadcastChannel(CHANNEL)
    channel.postMessage(change)
    channel.close()
  }

  async function insert(annotation: Annotation): Promise<void> {
    position = Math.max(position + 1, Date.now())
    await stored.set(annotation.id, { annotation, deleted: false, position })
    broadcast({ annotation })
  }

  async function list(): Promise<Annotation[]> {
    const all = (await stored.all()).filter(({ deleted }) => !deleted)
    return all.toSorted((a, b) => a.position - b.position).map(({ annotation }) => annotation)
  }

  async function act(id: string, action: AnnotationAction): Promise<Annotation> {
    let result = await stored.get(id)
    if (!result) throw new PinloopError('not-found', `There is no annotation "${id}".`)
    const found = result
    if (action.verb === 'picture')
      await (action.data ? pictures.set(id, fromDataUrl(action.data)) : pictures.remove(id))
    await stored.update(id, (current = found) => {
      const updatedAt = new Date().toISOString()
      const changes = changesOf(current.annotation, action, updatedAt)
      const annotation = { ...current.annotation, ...changes, updatedAt }
      const deleted = action.verb === 'delete' || (current.deleted && action.verb !== 'restore')
      return (result = { ...current, annotation, deleted })
    })
    broadcast(result)
    return result.annotation
  }

  return {
    list,
    act,
    async follow(signal, onSnapshot, onChange) {
      if (signal.aborted) return
      const channel = new BroadcastChannel(CHANNEL)
      const closed = new Promise((resolve) =>
        signal.addEventListener('abort', () => resolve(channel.close())),
      )
      channel.addEventListener('message', ({ data }) => onChange(data as BackendChange))
      onSnapshot({ scope: 'owner', runs: [], annotations: await list() })
      await closed
    },
    async add(submission, picture = Promise.resolve(null)) {
      // Derive the annotation's id from the id that its draft had, so that a note that is sent twice is stored once.
      const { clientId } = submission
      const id = hash(clientId).toString(36) + (hash(clientId, 1) % 1296).toString(36)
      const earlier = await stored.get(id)
      if (earlier) return earlier.annotation
      const annotation = toAnnotation(submission, id)
      await options().onSubmit?.(annotation, picture)
      await insert(annotation)
      return annotation
    },
    async picture(id) {
      const picture = await pictures.get(id)
      if (picture) return picture
      throw new PinloopError('not-found', `Annotation "${id}" has no picture.`)
    },
    async import(value) {
      const archive = (await import('./read-archive.ts')).readArchive(value)
      let imported = 0
      for (const annotation of archive.annotations) {
        if (await stored.get(annotation.id)) continue
        const data = archive.pictures.get(annotation.id)
        if (data) await pictures.set(annotation.id, fromDataUrl(data))
        await insert({ ...annotation, picture: data ? 'browser' : null })
        imported += 1
      }
      return { imported, skipped: archive.annotations.length - imported }
    },
  }
}

import { toast } from 'sonner'
import type { Annotation, AnnotationCollection } from '../model/annotation.ts'
import { messageOf } from '../model/error.ts'
import { collectionToMarkdown } from '../model/markdown.ts'
import type { Run } from '../model/run.ts'
import type { Target } from '../model/target.ts'
import { plural } from '../model/text.ts'
import { copyText } from './clipboard.ts'
import { currentPage } from './page.ts'
import type { Client } from './sync/client.ts'
import type { Mirror } from './sync/mirror.ts'

/** Each answers whether it worked. Where it did not, a toast has said why. */
export type Actions = {
  save: (note: string, target: Target, clientId: string) => Promise<boolean>
  reply: (id: string, body: string) => Promise<boolean>
  mark: (id: string, verb: 'resolve' | 'approve') => Promise<boolean>
  collect: () => Promise<boolean>
  run: () => Promise<boolean>
  closeRun: (name: string, verdict: 'accept' | 'discard') => Promise<boolean>
}

const ERROR_TOAST_MS = 12_000

async function attempt(failure: string, work: Promise<unknown>): Promise<boolean> {
  try {
    await work
    return true
  } catch (error) {
    toast.error(failure, { description: messageOf(error), duration: ERROR_TOAST_MS })
    return false
  }
}

export async function collect(client: Client, root: ShadowRoot): Promise<AnnotationCollection> {
  const collection = {
    ...(await client.get<AnnotationCollection>('/collection')),
    page: currentPage(),
  }
  const count = collection.annotations.length
  if (count === 0) {
    toast('Nothing to collect', { description: 'Press Alt+A, click an element and write a note.' })
  } else if (await copyText(collectionToMarkdown(collection), root)) {
    toast.success(`Copied ${plural(count, 'annotation')}`, {
      description: 'Paste into your coding agent.',
    })
  } else {
    throw new Error('The browser refused the clipboard. Get the same text with: pinloop export')
  }
  return collection
}

export function createActions(client: Client, mirror: Mirror, root: ShadowRoot): Actions {
  async function save(note: string, target: Target, clientId: string): Promise<void> {
    const body = { note, clientId, targets: [target], page: currentPage() }
    mirror.add(await client.post<Annotation>('/annotations', body))
  }

  async function run(): Promise<void> {
    if (!(await client.post<Run | null>('/runs'))) toast('Nothing waits on the agent')
  }

  async function closeRun(name: string, verdict: 'accept' | 'discard'): Promise<void> {
    await client.post(`/runs/${encodeURIComponent(name)}/${verdict}`)
    toast.success(`${verdict === 'accept' ? 'Accepted' : 'Discarded'} ${name}`)
  }

  return {
    save: (...args) => attempt('The note was not saved', save(...args)),
    reply: (id, body) =>
      attempt('The reply was not sent', client.post(`/annotations/${id}/reply`, { body })),
    mark: (id, verb) => attempt(`Could not ${verb} it`, client.post(`/annotations/${id}/${verb}`)),
    collect: () => attempt('Nothing was copied', collect(client, root)),
    run: () => attempt('The run did not start', run()),
    closeRun: (name, verdict) => attempt(`Could not ${verdict} ${name}`, closeRun(name, verdict)),
  }
}

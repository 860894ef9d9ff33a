/** The tools with which an agent reviews the page. Loaded on demand, because it imports the Zod schemas. */
import type * as z from 'zod'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { PAGE_TOOLS, type PageToolName } from '../../model/annotations/page-tools.ts'
import { versionOf, withoutUnapproved } from '../../model/annotations/thread.ts'
import { validate } from '../../model/validate.ts'
import { listAnnotations } from '../actions/collect.ts'
import { submit } from '../actions/writing.ts'
import { viewportOf } from '../page/geometry.ts'
import type { Parts } from '../state/parts.ts'
import { createDraft } from '../pick/create-draft.ts'
import { elementAt } from '../pick/hit-test.ts'
import { findBySelectorPath, listElements } from './list-elements.ts'

export { pageToolDefinitions } from '../../model/annotations/page-tools.ts'

type Input<Name extends PageToolName> = z.output<(typeof PAGE_TOOLS)[Name]['input']>
type Tools = { [Name in PageToolName]: (parts: Parts, input: Input<Name>) => unknown }

function requireDocument({ annotatedPage }: Parts): Document {
  annotatedPage.refresh()
  const doc = annotatedPage.document()
  if (doc) return doc
  throw new PinloopError('not-ready', 'The overlay has no page that it can read.')
}

function readableByAgent(annotations: Annotation[]): Annotation[] {
  return annotations
    .filter(({ approved, held, author }) => !held && (approved || author.kind === 'agent'))
    .map(withoutUnapproved)
}

async function requireReadable(parts: Parts, id: string): Promise<void> {
  if (readableByAgent(await listAnnotations(parts)).some((it) => it.id === id)) return
  throw new PinloopError('not-found', `There is no annotation "${id}" that an agent may read.`)
}

/** The versions of notes seen since an agent first called `wait_for_feedback`, so that none is missed between calls. */
let knownVersions: Set<string> | undefined

function nextFeedback({ notes }: Parts, seconds: number): Promise<Annotation | null> {
  const fromPeople = (): Annotation[] =>
    readableByAgent(notes.get().annotations).filter(
      ({ approved, id }) => approved && !id.includes(':'),
    )
  return new Promise((resolve) => {
    function end(found: Annotation | null): void {
      stop()
      clearTimeout(timer)
      resolve(found)
    }
    function check(): void {
      if (notes.get().connection === 'connecting') return
      knownVersions ??= new Set(fromPeople().map(versionOf))
      const found = fromPeople().find(
        (it) => it.waitingOn === 'agent' && !knownVersions?.has(versionOf(it)),
      )
      if (!found) return
      knownVersions.add(versionOf(found))
      end(found)
    }
    const stop = notes.subscribe(check)
    const timer = setTimeout(end, seconds * 1000, null)
    check()
  })
}

const TOOLS: Tools = {
  list_elements: (parts, { offset, limit }) => listElements(requireDocument(parts), offset, limit),

  add_annotation(parts, { note, selector, x, y = 0, category = null }) {
    const doc = requireDocument(parts)
    const { width, height } = viewportOf(doc)
    const pointed =
      x === undefined ? null : elementAt(doc, { x: x * (width - 1), y: y * (height - 1) })
    const elements = [selector ? findBySelectorPath(doc, selector) : pointed].filter(
      (it) => it !== null,
    )
    const draft = { ...createDraft({ elements }, doc), note, category, as: 'agent' } as const
    return submit(parts, draft, elements, Promise.resolve(null))
  },

  list_annotations: async (parts, { status }) =>
    readableByAgent(await listAnnotations(parts)).filter((it) => !status || it.status === status),

  async reply(parts, { id, text }) {
    await requireReadable(parts, id)
    return withoutUnapproved(await parts.notes.act(id, { verb: 'reply', body: text, as: 'agent' }))
  },

  async resolve_annotation(parts, { id, reply }) {
    await requireReadable(parts, id)
    return withoutUnapproved(await parts.notes.act(id, { verb: 'resolve', reply, as: 'agent' }))
  },

  wait_for_feedback: (parts, { timeout }) => nextFeedback(parts, timeout),
}

export async function callTool(parts: Parts, name: string, input: unknown = {}): Promise<unknown> {
  if (!Object.hasOwn(TOOLS, name)) {
    const names = Object.keys(TOOLS).join(', ')
    throw new PinloopError('invalid', `There is no tool "${name}". There are ${names}.`)
  }
  const tool = name as PageToolName
  return TOOLS[tool](parts, validate(PAGE_TOOLS[tool].input, input) as never)
}

/** The tools with which an agent reviews the page. Loaded on demand, because it imports the Zod schemas. */
import type * as z from 'zod'
import type { Annotation } from '../../model/annotation.ts'
import { PinloopError } from '../../model/error.ts'
import { PAGE_TOOLS, type PageToolName } from '../../model/page-tools.ts'
import { versionOf, withoutUnapproved } from '../../model/thread.ts'
import { validate } from '../../model/validate.ts'
import { listAnnotations } from '../actions/collect.ts'
import { submit } from '../actions/writing.ts'
import { viewportOf } from '../page/geometry.ts'
import type { Parts } from '../parts.ts'
import { draftAbout } from '../pick/drafts.ts'
import { elementAt } from '../pick/hit-test.ts'
import { elementBy, listElements } from './elements.ts'

export { pageToolDefinitions } from '../../model/page-tools.ts'

type Input<Name extends PageToolName> = z.output<(typeof PAGE_TOOLS)[Name]['input']>
type Tools = { [Name in PageToolName]: (parts: Parts, input: Input<Name>) => unknown }

function shownBy({ surface }: Parts): Document {
  surface.refresh()
  const shown = surface.document()
  if (shown) return shown
  throw new PinloopError('not-ready', 'The overlay has no page that it can read.')
}

function readable(annotations: Annotation[]): Annotation[] {
  return annotations
    .filter(({ approved, held, author }) => !held && (approved || author.kind === 'agent'))
    .map(withoutUnapproved)
}

async function requireReadable(parts: Parts, id: string): Promise<void> {
  if (readable(await listAnnotations(parts)).some((it) => it.id === id)) return
  throw new PinloopError('not-found', `There is no annotation "${id}" that an agent may read.`)
}

/**
 * The annotation versions that existed at the first `wait_for_feedback` call or were returned since. Kept between
 * calls, so that feedback that arrives between two calls is not missed.
 */
let known: Set<string> | undefined

function nextFeedback({ notes }: Parts, seconds: number): Promise<Annotation | null> {
  const fromPeople = (): Annotation[] =>
    readable(notes.get().annotations).filter(({ approved, id }) => approved && !id.includes(':'))
  return new Promise((resolve) => {
    function end(found: Annotation | null): void {
      stop()
      clearTimeout(timer)
      resolve(found)
    }
    function look(): void {
      if (notes.get().connection === 'connecting') return
      known ??= new Set(fromPeople().map(versionOf))
      const found = fromPeople().find(
        (it) => it.waitingOn === 'agent' && !known?.has(versionOf(it)),
      )
      if (!found) return
      known.add(versionOf(found))
      end(found)
    }
    const stop = notes.subscribe(look)
    const timer = setTimeout(end, seconds * 1000, null)
    look()
  })
}

const TOOLS: Tools = {
  list_elements: (parts, { offset, limit }) => listElements(shownBy(parts), offset, limit),

  add_annotation(parts, { note, selector, x, y = 0, category = null }) {
    const shown = shownBy(parts)
    const { width, height } = viewportOf(shown)
    const pointed =
      x === undefined ? null : elementAt(shown, { x: x * (width - 1), y: y * (height - 1) })
    const elements = [selector ? elementBy(shown, selector) : pointed].filter((it) => it !== null)
    const draft = { ...draftAbout({ elements }, shown), note, category, as: 'agent' } as const
    return submit(parts, draft, elements, Promise.resolve(null))
  },

  list_annotations: async (parts, { status }) =>
    readable(await listAnnotations(parts)).filter((it) => !status || it.status === status),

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

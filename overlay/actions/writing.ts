import type { Annotation } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { isChangeGesture, titleOf } from '../../model/annotations/gesture-title.ts'
import { LIMITS } from '../../model/limits.ts'
import type { Target } from '../../model/annotations/target.ts'
import { describeTarget } from '../capture/describe-target.ts'
import { completeTarget } from '../capture/inspect-element.ts'
import type { Parts } from '../state/parts.ts'
import type { Link } from '../pick/picker-states.ts'
import type { Submission } from '../sync/backend.ts'
import { isQueued } from '../sync/outbox.ts'

export function checkText({ t }: Parts, text: string): string {
  const trimmed = text.trim()
  if (!trimmed) throw new PinloopError('invalid', t('emptyNote'))
  if (trimmed.length > LIMITS.noteCharacters)
    throw new PinloopError('invalid', t('tooLong', LIMITS.noteCharacters))
  return trimmed
}

/** Tries to add to a target how its texts and styles were rendered or, if its source is unknown, a guess at it. */
export async function tryCompleteTarget(
  { options }: Parts,
  target: Target,
  element: Element | null | undefined,
): Promise<Target> {
  if (!element) return target
  // If the server is down, the code that adds these details cannot load, so keep the target as it is.
  return completeTarget(target, element, options().roots).catch(
    (error: unknown) => debugError(error) ?? target,
  )
}

/** Returns the flight recorder's recent events for a note, or undefined if the recorder's code cannot be loaded. */
export const recentEvents = ({ flight }: Pick<Parts, 'flight'>): Promise<Submission['recent']> =>
  flight().then(
    ({ recent }) => recent(),
    () => undefined,
  )

export async function submit(
  parts: Parts,
  draft: Submission,
  elements: (Element | null)[],
  picture: Promise<Blob | null>,
): Promise<Annotation> {
  const { gesture } = draft
  const implied = isChangeGesture(gesture) ? titleOf(gesture, draft.targets[0]) : ''
  const note = checkText(parts, draft.note.trim() || implied)
  const targets = await Promise.all(
    draft.targets.map((target, index) => tryCompleteTarget(parts, target, elements[index])),
  )
  const { build } = parts.options()
  const recent = draft.page && !draft.as ? await recentEvents(parts) : undefined
  const held =
    Boolean(parts.backend.client) &&
    (draft.held ?? parts.preferences.get().mode === 'batch') &&
    !draft.as
  const annotation = await parts.notes.outbox.send(
    { ...draft, note, targets, held, ...(build && { build }), ...(recent && { recent }) },
    picture,
  )
  if (isQueued(annotation)) parts.toast({ kind: 'message', title: parts.t('savedOffline') })
  return annotation
}

/** The saves in progress, by draft note, so that pressing Enter twice does not save a note twice. */
const pendingSaves = new WeakMap<Submission, Promise<Annotation>>()

/** Saves the note being written. The user can then pick another element, unless the app has its own note form. */
export async function saveDraft(
  parts: Parts,
  more: Pick<Submission, 'held'> = {},
): Promise<Annotation | undefined> {
  const { picker, picture, options } = parts
  const state = picker.writing()
  if (!state) return undefined
  const { draft } = state
  const saving =
    pendingSaves.get(draft) ??
    submit(parts, { ...draft, ...more }, state.elements, picture.whenReady())
  pendingSaves.set(draft, saving)
  const annotation = await saving.finally(() => pendingSaves.delete(draft))
  if (picker.writing()?.draft.clientId !== draft.clientId) return annotation
  if (options().composer === false) picker.enter({ name: 'idle' })
  else picker.enter({ name: 'picking', tool: state.tool, hovered: null })
  return annotation
}

/** Adds an element to a saved note, as an extra target or in place of the first target missing from the page. */
export async function linkElement(parts: Parts, link: Link, element: Element): Promise<void> {
  const { id, replace } = link
  const { notes, annotatedPage, tracker, picker, view } = parts
  const annotation = notes.get().annotations.find((it) => it.id === id)
  const annotated = annotatedPage.document()
  picker.enter({ name: 'idle' })
  if (!annotation || !annotated) return
  const target = await tryCompleteTarget(parts, describeTarget(element, annotated), element)
  const found = tracker.elementsOf(annotation)
  const lost = replace ? found.indexOf(null) : -1
  const targets =
    lost === -1 ? [...annotation.targets, target] : annotation.targets.with(lost, target)
  if (!found.includes(element)) await notes.act(id, { verb: 'update', targets })
  view.set({ thread: id })
}

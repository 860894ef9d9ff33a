import type { Annotation } from './annotation.ts'
import type { ChangeGesture, Gesture } from './gesture.ts'
import type { Target } from './target.ts'
import { isApprovedPersonReply } from './thread.ts'
import { oneLine, shorten } from '../text.ts'

const QUOTED_CHARACTERS = 80

/** Stock texts that a stored annotation may have as its note if the user made a gesture and typed nothing. */
const PLACEHOLDER_NOTES = [
  'Move this element.',
  'Change this text.',
  'Déplacer cet élément.',
  'Modifier ce texte.',
]

export function isChangeGesture(gesture: Gesture | null): gesture is ChangeGesture {
  return gesture !== null && gesture.kind !== 'text' && gesture.kind !== 'area'
}

const quote = (text: string): string => `"${shorten(oneLine(text), QUOTED_CHARACTERS)}"`

/** Describes a gesture in a few words. Used as the note of an annotation for which the user typed no text. */
export function titleOf(
  gesture: ChangeGesture,
  target: Pick<Target, 'element'> | undefined,
): string {
  const { text = '', tagName = 'element' } = target?.element ?? {}
  const name = text ? quote(text) : `<${tagName}>`
  switch (gesture.kind) {
    case 'retext':
      return `${quote(gesture.before)} → ${quote(gesture.after)}`
    case 'restyle': {
      const changes = gesture.changes.map(
        ({ property, before, after, token }) => `${property} ${before} → ${token ?? after}`,
      )
      return `${name}: ${oneLine(changes.join(', '))}`
    }
    case 'remove':
      return `Remove ${name}`
    case 'move': {
      const { from, to } = gesture
      return from.parent.selector === to.parent.selector && from.index !== to.index
        ? `Move ${name} from position ${from.index + 1} to ${to.index + 1}`
        : `Move ${name}`
    }
  }
}

/** Whether a person wrote a note or reply besides the gesture. Only an agent, not the built-in editor, reads those. */
export function hasWrittenText({ note, gesture, targets, messages }: Annotation): boolean {
  const isTitle =
    isChangeGesture(gesture) &&
    (note === titleOf(gesture, targets[0]) || PLACEHOLDER_NOTES.includes(note))
  return !isTitle || messages.some(isApprovedPersonReply)
}

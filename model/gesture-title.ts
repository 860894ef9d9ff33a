import type { Annotation } from './annotation.ts'
import type { ChangeGesture, Gesture } from './gesture.ts'
import type { Target } from './target.ts'
import { oneLine, shorten } from './text.ts'

const QUOTED_CHARACTERS = 80

/** Stored notes may have these in place of a title, where the person wrote nothing. */
const PLACEHOLDER_NOTES = [
  'Move this element.',
  'Change this text.',
  'Déplacer cet élément.',
  'Modifier ce texte.',
]

export function isChange(gesture: Gesture | null): gesture is ChangeGesture {
  return gesture !== null && gesture.kind !== 'text' && gesture.kind !== 'area'
}

const quote = (text: string): string => `"${shorten(oneLine(text), QUOTED_CHARACTERS)}"`

/** The note of an annotation that has a gesture and no words. It says what the gesture does. */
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

/** Whether a person wrote anything besides the gesture. Only an agent can read that. */
export function hasOwnWords({ note, gesture, targets, messages }: Annotation): boolean {
  const isTitle =
    isChange(gesture) && (note === titleOf(gesture, targets[0]) || PLACEHOLDER_NOTES.includes(note))
  return !isTitle || messages.some(({ author, approved }) => approved && author.kind === 'person')
}

import type { ChangeGesture, Gesture, Slot } from './gesture.ts'

const percent = (fraction: number): string => `${Math.round(fraction * 100)}%`
const parentOf = ({ parent }: Slot): string =>
  parent.source ? `${parent.selector} (${parent.source})` : parent.selector

function distance(pixels: number, less: string, more: string): string[] {
  return Math.round(pixels) === 0
    ? []
    : [`${Math.abs(Math.round(pixels))} px ${pixels < 0 ? less : more}`]
}

function describeMove(from: Slot, to: Slot): string {
  const [was, now] = [from.index + 1, to.index + 1]
  if (parentOf(from) !== parentOf(to)) {
    return `Move this element from position ${was} in ${parentOf(from)} to position ${now} in ${parentOf(to)}.`
  }
  if (was !== now)
    return `Reorder this element from position ${was} to position ${now} in ${parentOf(to)}.`
  const by = [
    ...distance(to.rect.x - from.rect.x, 'left', 'right'),
    ...distance(to.rect.y - from.rect.y, 'up', 'down'),
  ]
  return `Shift this element ${by.join(' and ') || 'by 0 px'}, within ${parentOf(to)}.`
}

const FOR_ALL = ' Do the same for all that share its origin.'

function describeChange(gesture: ChangeGesture): string {
  switch (gesture.kind) {
    case 'move':
      return describeMove(gesture.from, gesture.to)
    case 'retext':
      return `Change the text from ${JSON.stringify(gesture.before)} to ${JSON.stringify(gesture.after)}.`
    case 'restyle': {
      const changes = gesture.changes.map(
        ({ property, before, after, token }) =>
          `${property} from ${before} to ${after}${token ? ` (${token})` : ''}`,
      )
      return `Change ${changes.join(', ')}.`
    }
    case 'remove':
      return 'Remove this element.'
  }
}

/** Returns the label and value that describe a gesture in the Markdown for an agent. */
export function describeGesture(gesture: Gesture): [label: string, value: string] {
  switch (gesture.kind) {
    case 'text':
      return ['Selected text', gesture.quote]
    case 'area': {
      const { x, y, width, height } = gesture
      return [
        'Area',
        `${percent(x)} to ${percent(x + width)} of the element's width, ${percent(y)} to ${percent(y + height)} of its height`,
      ]
    }
    case 'move':
    case 'retext':
    case 'restyle':
    case 'remove':
      return ['Instruction', describeChange(gesture) + (gesture.all ? FOR_ALL : '')]
  }
}

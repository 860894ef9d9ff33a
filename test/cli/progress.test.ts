import { expect, test } from 'vitest'
import { displayProgress } from '../../cli/terminal/progress.ts'
import { annotationItem } from '../../model/runs/item.ts'
import { annotation } from '../support/annotations.ts'

function outputOf(isTTY) {
  let output = ''
  const display = displayProgress({
    isTTY,
    columns: 80,
    hasColors: () => false,
    write: (text) => (output += text),
  })
  display.show({ type: 'task-started', item: annotationItem(annotation()) })
  display.show({
    type: 'task-ended',
    item: annotationItem(annotation()),
    attempt: { outcome: 'done', summary: 'Aligned it.' },
  })
  return output
}

const FINISHED = '✓ k3f9x2  Right-align the total.\n          Aligned it.\n'

test('a terminal shows the task in work, then replaces it with its outcome', () => {
  expect(outputOf(true)).toBe(
    `\r\u001b[2K⠋ k3f9x2  Right-align the total. · 0s\r\u001b[2K${FINISHED}`,
  )
})

test('a pipe gets only the outcome', () => {
  expect(outputOf(false)).toBe(FINISHED)
})

import type { Item } from '../../model/runs/item.ts'
import { NO_PAGE } from '../../model/proof/proof.ts'
import { summarizeProof } from '../../model/proof/format-proof.ts'
import { describeLeftOut, type Outcome } from '../../model/runs/run.ts'
import { shorten } from '../../model/text.ts'
import type { RunProgressEvent } from '../../runner/runs/run-context.ts'
import { brief, colorsFor } from './format.ts'

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'
const FRAME_MS = 80
const CLEAR_LINE = '\r\u001b[2K'

const labelOf = ({ id, title, edit }: Item, length?: number): string =>
  edit ? `edit    ${brief(edit.path, length)}` : `${id}  ${brief(title, length)}`

type ProgressDisplay = { show: (progress: RunProgressEvent) => void; stop: () => void }

/** Prints a line for each finished task. On a terminal, it also shows the current task with a spinner. */
export function displayProgress(stream: NodeJS.WriteStream): ProgressDisplay {
  const colors = colorsFor(stream)
  const marks: Record<Outcome, string> = {
    done: colors.green('✓'),
    failed: colors.red('✗'),
    question: colors.yellow('?'),
    conflict: colors.yellow('!'),
    declined: colors.yellow('-'),
    acknowledged: colors.dim('·'),
  }
  let timer: NodeJS.Timeout | undefined
  let activity = ''

  function spin(label: string): void {
    const startedAt = Date.now()
    activity = ''
    const draw = (): void => {
      const elapsed = Date.now() - startedAt
      const frame = FRAMES[Math.floor(elapsed / FRAME_MS) % FRAMES.length] ?? ''
      const line = [label, `${Math.floor(elapsed / 1000)}s`, activity].filter(Boolean).join(' · ')
      const width = (stream.columns || 80) - 3
      stream.write(`${CLEAR_LINE}${colors.cyan(frame)} ${shorten(line, width)}`)
    }
    draw()
    timer = setInterval(draw, FRAME_MS)
  }

  function stop(): void {
    if (timer) stream.write(CLEAR_LINE)
    clearInterval(timer)
    timer = undefined
  }

  function show(progress: RunProgressEvent): void {
    switch (progress.type) {
      case 'run-started':
        stream.write(
          `${progress.run.agent} is working on the branch ${colors.bold(progress.run.branch)}\n`,
        )
        if (progress.run.leftOut.length > 0)
          stream.write(`${colors.yellow(brief(describeLeftOut(progress.run), 500))}\n`)
        break
      case 'task-started':
        if (stream.isTTY) spin(labelOf(progress.item, 36))
        break
      case 'activity':
        activity = brief(progress.activity)
        break
      case 'task-ended': {
        const { item, attempt } = progress
        stop()
        stream.write(`${marks[attempt.outcome]} ${labelOf(item)}\n`)
        stream.write(`          ${colors.dim(brief(attempt.summary, 500))}\n`)
        const { proof } = attempt
        if (!proof || proof.verdict === 'broken' || proof.reason === NO_PAGE) break
        const color = proof.verdict === 'changed' ? colors.green : colors.yellow
        stream.write(`          ${color(brief(summarizeProof(proof), 500))}\n`)
      }
    }
  }

  return { show, stop }
}

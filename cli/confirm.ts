import { createInterface } from 'node:readline'

/** Through a pipe the answer is there at once, or never comes. */
const PIPE_WAIT_MS = 2000

/** Asks on stderr. Anything but a yes is a no. */
export function confirm(question: string): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, output: process.stderr })
  const timer = process.stdin.isTTY ? undefined : setTimeout(() => lines.close(), PIPE_WAIT_MS)
  return new Promise<boolean>((resolve) => {
    lines.once('close', () => resolve(false))
    lines.question(`${question} [y/N] `, (answer) => resolve(/^y(es)?$/i.test(answer.trim())))
  }).finally(() => {
    clearTimeout(timer)
    lines.close()
    if (!process.stdin.isTTY) process.stderr.write('\n')
    process.stdin.destroy()
  })
}

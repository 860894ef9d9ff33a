import { createInterface } from 'node:readline'

/** Through a pipe the answer is there at once, or never comes. */
const PIPE_WAIT_MS = 2000

/** Asks on stderr. Gives an empty string where no answer comes. */
export function prompt(question: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stderr })
  const timer = process.stdin.isTTY ? undefined : setTimeout(() => lines.close(), PIPE_WAIT_MS)
  return new Promise<string>((resolve) => {
    // A last line with no line break comes as a line, and not as the answer.
    lines.once('line', resolve).once('close', () => resolve(''))
    lines.question(question, resolve)
  }).finally(() => {
    clearTimeout(timer)
    lines.close()
    if (!process.stdin.isTTY) process.stderr.write('\n')
    process.stdin.destroy()
  })
}

/** Anything but a yes is a no. */
export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test((await prompt(`${question} [y/N] `)).trim())
}

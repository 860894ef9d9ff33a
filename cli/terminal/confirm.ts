import { createInterface } from 'node:readline'

/** How long to wait for an answer on piped stdin, where it is either available at once or never comes. */
const PIPE_WAIT_MS = 2000

/** Prints a question on stderr and reads one line. Returns an empty string if no answer comes. */
export function prompt(question: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stderr })
  const timer = process.stdin.isTTY ? undefined : setTimeout(() => lines.close(), PIPE_WAIT_MS)
  return new Promise<string>((resolve) => {
    // Readline emits input with no final line break as a `line` event, and does not call the question's callback.
    lines.once('line', resolve).once('close', () => resolve(''))
    lines.question(question, resolve)
  }).finally(() => {
    clearTimeout(timer)
    lines.close()
    if (!process.stdin.isTTY) process.stderr.write('\n')
    process.stdin.destroy()
  })
}

/** Asks a yes/no question. Any answer but "y" or "yes" counts as no. */
export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test((await prompt(`${question} [y/N] `)).trim())
}

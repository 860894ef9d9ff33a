import { createWriteStream } from 'node:fs'
import { createInterface } from 'node:readline'
import type { Readable, Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { execa } from 'execa'
import { debugError } from '../../model/debug.ts'
import { oneLine } from '../../model/text.ts'
import { IS_WINDOWS, killOrphans, killTree, killOnExit } from '../../project/system/processes.ts'
import { AgentUnavailableError, type DriverContext } from './agent.ts'

const STDERR_TAIL_CHARACTERS = 400

const UNKNOWN_FLAG = /unknown (option|argument)|unexpected argument/i

export const unsetVariables = (names: string[] = []): NodeJS.ProcessEnv =>
  Object.fromEntries(names.map((name) => [name, undefined]))

type Program = { command: string[]; env?: Record<string, string> | undefined }

export type Pipes = {
  stdin: Writable
  stdout: Readable
  log: (text: string) => void
  /** Kills the agent's process and all its descendants. */
  kill: () => void
}

/**
 * Runs an agent's program in the worktree, and kills any processes that it leaves behind. Throws if the program was
 * aborted or could not start. Otherwise returns a failure message, or null for exit code 0.
 */
export async function runAgentProcess(
  { command: [program = '', ...args], env = {} }: Program,
  { worktree, logFile, signal, hiddenVariables }: DriverContext,
  communicate: (pipes: Pipes) => void,
): Promise<string | null> {
  signal.throwIfAborted()
  const subprocess = execa(program, args, {
    cwd: worktree,
    // Some agents read `PWD` instead of their real working directory.
    env: { ...unsetVariables(hiddenVariables), ...env, PWD: worktree },
    // A separate process group lets Pinloop kill the agent together with its child processes.
    detached: !IS_WINDOWS,
    buffer: false,
    reject: false,
  })
  const { stdin, stdout, pid } = subprocess
  const kill = (): void => killTree(pid)
  signal.addEventListener('abort', kill)
  const untie = killOnExit(pid)
  // A child process that outlives the agent would keep the pipes open, and the wait for the agent would never end.
  subprocess.once('exit', () => killOrphans(pid))

  const file = createWriteStream(logFile, { flags: 'a' })
  const logged = finished(file).catch(debugError)
  const log = (text: string): void => {
    if (file.writable) file.write(text)
  }
  let stderr = ''
  subprocess.stderr.setEncoding('utf8').on('data', (text: string) => {
    log(text)
    stderr = (stderr + text).slice(-STDERR_TAIL_CHARACTERS)
  })
  stdin.on('error', debugError)
  communicate({ stdin, stdout, log, kill })

  const ended = await subprocess
  signal.removeEventListener('abort', kill)
  untie()
  file.end()
  await logged

  if (pid === undefined) {
    throw new AgentUnavailableError(
      `Cannot start the agent "${program}" (${ended.code}). Check "agent" in pinloop.config.json.`,
    )
  }
  signal.throwIfAborted()
  if (ended.exitCode === 0) return null
  if (UNKNOWN_FLAG.test(stderr))
    throw new AgentUnavailableError(
      `"${program}" does not know a flag (${oneLine(stderr)}). Update it, and run again.`,
    )
  const how = ended.signal ? `was ended by ${ended.signal}` : `exited with code ${ended.exitCode}`
  return `The agent ${how}${stderr.trim() ? `: ${oneLine(stderr)}` : '.'}`
}

/** Writes `input` to an agent's stdin, then calls `onLine` for each line of stdout and logs the lines it returns. */
export function exchangeLines(
  input: string,
  onLine: (line: string) => string[],
): (pipes: Pipes) => void {
  return ({ stdin, stdout, log }) => {
    stdin.end(input)
    createInterface({ input: stdout, crlfDelay: Infinity }).on('line', (line) => {
      for (const text of onLine(line)) log(`${text}\n`)
    })
  }
}

import { createInterface } from 'node:readline'
import { oneLine } from '../../model/text.ts'
import { startProcessGroup, type ProcessGroup } from '../../project/system/process-group.ts'
import { AgentUnavailableError, type DriverContext } from './agent.ts'

const STDERR_TAIL_CHARACTERS = 400

const UNKNOWN_FLAG = /unknown (option|argument)|unexpected argument/i

export const unsetVariables = (names: string[] = []): NodeJS.ProcessEnv =>
  Object.fromEntries(names.map((name) => [name, undefined]))

export type Program = { command: string[]; env?: Record<string, string> | undefined }

export type Pipes = Pick<ProcessGroup, 'stdin' | 'stdout' | 'log' | 'kill'>

/**
 * Runs an agent's program in the worktree, and kills any processes that it leaves behind. Throws if the program was
 * aborted or could not start. Otherwise returns a failure message, or null for exit code 0.
 */
export async function runAgentProcess(
  { command, env }: Program,
  { worktree, logFile, signal, hiddenVariables }: DriverContext,
  communicate: (pipes: Pipes) => void,
): Promise<string | null> {
  signal.throwIfAborted()
  const [program] = command
  const agent = startProcessGroup({
    command,
    cwd: worktree,
    // Some agents read `PWD` instead of their real working directory.
    env: { ...process.env, ...unsetVariables(hiddenVariables), ...env, PWD: worktree },
    logFile,
    appendToLog: true,
  })
  signal.addEventListener('abort', agent.kill)
  let stderr = ''
  agent.stderr.setEncoding('utf8').on('data', (text: string) => {
    agent.log(text)
    stderr = (stderr + text).slice(-STDERR_TAIL_CHARACTERS)
  })
  communicate(agent)
  const { failure, code } = await agent.ended
  signal.removeEventListener('abort', agent.kill)

  if (agent.pid === undefined) {
    throw new AgentUnavailableError(
      `Cannot start the agent "${program}" (${code}). Check "agent" in pinloop.config.json.`,
    )
  }
  signal.throwIfAborted()
  if (!failure) return null
  if (UNKNOWN_FLAG.test(stderr))
    throw new AgentUnavailableError(
      `"${program}" does not know a flag (${oneLine(stderr)}). Update it, and run again.`,
    )
  return `The agent ${failure}${stderr.trim() ? `: ${oneLine(stderr)}` : '.'}`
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

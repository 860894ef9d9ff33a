import { createWriteStream } from 'node:fs'
import { createInterface } from 'node:readline'
import { finished } from 'node:stream/promises'
import { execa } from 'execa'
import { PinloopError } from '../../model/error.ts'
import { oneLine } from '../../model/text.ts'
import { IS_WINDOWS, killTree, tieToThisProcess } from '../processes.ts'
import { AgentUnavailableError, type Workplace } from './agent.ts'

const KEPT_STDERR_CHARACTERS = 400

type Launch = {
  command: string[]
  input: string
  env?: Record<string, string>
  timeoutSeconds: number
  /** Gets each line of its stdout, and gives the lines for the log. */
  onLine: (line: string) => string[]
}

/**
 * Runs an agent's program in the worktree, and leaves none of its processes behind. Throws where it
 * was stopped or could not start. Otherwise gives how it failed, or null after exit code 0.
 */
export async function runAgentProcess(
  launch: Launch,
  workplace: Workplace,
): Promise<string | null> {
  const [program = '', ...args] = launch.command
  const subprocess = execa(program, args, {
    cwd: workplace.worktree,
    env: launch.env ?? {},
    input: launch.input,
    // Its own process group, so that whatever it starts can be ended with it.
    detached: !IS_WINDOWS,
    buffer: false,
    reject: false,
  })
  const kill = (): void => killTree(subprocess.pid)
  const timeout = AbortSignal.timeout(Math.ceil(launch.timeoutSeconds * 1000))
  const signals = [timeout, workplace.signal]
  for (const signal of signals) signal.addEventListener('abort', kill)
  if (workplace.signal.aborted) kill()
  const untie = tieToThisProcess(subprocess.pid)
  // A process that it left running would hold the pipes open.
  subprocess.once('exit', kill)

  const log = createWriteStream(workplace.logFile, { flags: 'a' })
  const logged = finished(log).catch(() => undefined)
  let stderr = ''
  subprocess.stderr.setEncoding('utf8').on('data', (text: string) => {
    log.write(text)
    stderr = (stderr + text).slice(-KEPT_STDERR_CHARACTERS)
  })
  createInterface({ input: subprocess.stdout, crlfDelay: Infinity }).on('line', (line) => {
    for (const text of launch.onLine(line)) log.write(`${text}\n`)
  })

  const ended = await subprocess
  const timedOut = timeout.aborted
  for (const signal of signals) signal.removeEventListener('abort', kill)
  untie()
  log.end()
  await logged

  if (subprocess.pid === undefined) {
    throw new AgentUnavailableError(
      `Cannot start the agent "${program}" (${ended.code}). Check "agent" in pinloop.config.json.`,
    )
  }
  if (workplace.signal.aborted) throw new PinloopError('failed', 'The run was cancelled.')
  if (timedOut) {
    throw new PinloopError(
      'failed',
      `The agent was stopped after ${launch.timeoutSeconds} s. Raise "agent.timeoutSeconds" in pinloop.config.json to give it longer.`,
    )
  }
  if (ended.exitCode === 0) return null
  const how = ended.signal ? `was ended by ${ended.signal}` : `exited with code ${ended.exitCode}`
  return `The agent ${how}${stderr.trim() ? `: ${oneLine(stderr)}` : '.'}`
}

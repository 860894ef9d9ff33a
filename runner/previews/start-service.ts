import { existsSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import type { ServiceStatus } from '../../model/services/status.ts'
import { fillTemplate, type Reference } from '../../model/services/templates.ts'
import { lastLines, startCommand, type RunningCommand } from '../../project/system/run-command.ts'
import { findListeningHost, LOOPBACK } from './ports.ts'
import type { StackSpec } from './supervisor-protocol.ts'
import type { ProxyEndpoint } from './proxy.ts'

const POLL_MS = 50
const DEFAULT_TIMEOUT_SECONDS = 60

/** The runtime state of one service in a preview. */
export type ServiceInstance = {
  spec: StackSpec['services'][number]
  state: ServiceStatus['state']
  port: number
  /** The loopback address, IPv4 or IPv6, on which the service listens. */
  host: string
  endpoint?: ProxyEndpoint
  process?: RunningCommand
  output?: string
}

async function isHealthy(instance: ServiceInstance): Promise<boolean> {
  const { port } = instance
  const { health = 'tcp' } = instance.spec
  const host = await findListeningHost(port)
  if (!host) return false
  instance.host = host
  if (health === 'tcp') return true
  const url = `http://${host === LOOPBACK ? host : `[${host}]`}:${port}${health.http}`
  const signal = AbortSignal.timeout(2000)
  const response = await fetch(url, { redirect: 'manual', signal }).catch(debugError)
  await response?.body?.cancel()
  return response !== undefined && response.status < 400
}

/** Waits until a service is healthy or a one-off step has finished. Returns the reason for a failure, or null. */
async function waitUntilReady(
  instance: ServiceInstance,
  { ended }: RunningCommand,
  signal: AbortSignal,
): Promise<string | null> {
  const { step, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = instance.spec
  const deadline = Date.now() + timeoutSeconds * 1000
  let end: { failure: string | null } | undefined
  void ended.then((failure) => (end = { failure }))
  while (!signal.aborted && Date.now() < deadline) {
    if (end) return end.failure ?? (step ? null : 'ended before it was healthy')
    if (!step && (await isHealthy(instance))) return null
    await sleep(POLL_MS)
  }
  if (signal.aborted) return 'was stopped'
  const goal = step ? 'finish' : `get healthy on port ${instance.port}`
  return `did not ${goal} in ${timeoutSeconds} s`
}

export async function startService(
  instance: ServiceInstance,
  env: NodeJS.ProcessEnv,
  valueOf: (reference: Reference) => string,
  signal: AbortSignal,
): Promise<void> {
  const { name, step, command = step ?? '', cwd, logFile, env: own = {} } = instance.spec
  if (!existsSync(cwd))
    throw new PinloopError('not-ready', `Service "${name}" has no folder ${cwd}.`)
  const fill = (template: string): string => fillTemplate(template, valueOf)
  const filled = Object.fromEntries(Object.entries(own).map(([key, value]) => [key, fill(value)]))
  const started = startCommand({
    command: typeof command === 'string' ? fill(command) : command.map(fill),
    cwd,
    logFile,
    env: { ...env, ...(!step && { PORT: String(instance.port), HOST: LOOPBACK }), ...filled },
  })
  Object.assign(instance, { state: 'starting', process: started })
  const failure = await waitUntilReady(instance, started, signal)
  if (failure) {
    instance.state = 'exited'
    const lines = lastLines(started.output())
    throw new PinloopError(
      'not-ready',
      `Service "${name}" ${failure}. ${lines ? `Its last lines:\n${lines}` : 'It printed nothing.'}`,
    )
  }
  Object.assign(instance, { state: step ? 'done' : 'up', output: started.stdout().trim() })
  void started.ended.then(() => {
    if (!step && instance.process === started) instance.state = 'exited'
  })
}

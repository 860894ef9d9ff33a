import { once } from 'node:events'
import { closeSync, mkdirSync, openSync } from 'node:fs'
import { request as httpRequest, type IncomingMessage } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { packageRoot } from '../../project/system/package-root.ts'
import { userFolder } from '../../project/system/user-folder.ts'
import { LOOPBACK } from './ports.ts'
import {
  readSupervisorAddress,
  type SupervisorApi,
  type SupervisorAddress,
} from './supervisor-protocol.ts'

const START_MS = 20_000
const TRIES = 3

type CallInput<Name extends keyof SupervisorApi> = Parameters<SupervisorApi[Name]>[0]
type CallResult<Name extends keyof SupervisorApi> = Awaited<ReturnType<SupervisorApi[Name]>>

const logFile = (): string => join(userFolder(), 'supervisor.log')

async function startSupervisor(): Promise<SupervisorAddress> {
  const { execa } = await import('execa')
  mkdirSync(userFolder(), { recursive: true, mode: 0o700 })
  const log = openSync(logFile(), 'w')
  const program = join(packageRoot, 'dist', 'node', 'supervisor.js')
  execa(process.execPath, [program], {
    cwd: userFolder(),
    detached: true,
    // execa takes any file descriptor, though its types list only the standard ones.
    stdio: ['ignore', log as 1, log as 2],
    reject: false,
  }).unref()
  closeSync(log)
  for (const deadline = Date.now() + START_MS; Date.now() < deadline; await sleep(20)) {
    const address = readSupervisorAddress()
    if (address) return address
  }
  throw new PinloopError('failed', `The supervisor of previews did not start. See ${logFile()}`)
}

/** Sends one call to the preview supervisor. Returns undefined if it does not answer, as when it has just exited. */
async function send<Name extends keyof SupervisorApi>(
  { port, token }: SupervisorAddress,
  name: Name,
  input: CallInput<Name>,
): Promise<{ value: CallResult<Name> } | undefined> {
  const request = httpRequest({
    host: LOOPBACK,
    port,
    method: 'POST',
    path: `/${name}`,
    headers: { authorization: token },
    agent: false,
  })
  const answer = (await once(request.end(JSON.stringify(input)), 'response')
    .then(([response]) => json(response as IncomingMessage))
    .catch(debugError)) as { value: CallResult<Name>; error?: string } | undefined
  if (answer?.error) throw new PinloopError('not-ready', answer.error)
  return answer
}

/** Calls the preview supervisor if one is running. Otherwise returns undefined, and does not start one. */
export async function callSupervisor<Name extends keyof SupervisorApi>(
  name: Name,
  input: CallInput<Name>,
): Promise<CallResult<Name> | undefined> {
  const address = readSupervisorAddress()
  return address && (await send(address, name, input))?.value
}

export async function requestStackStart(input: CallInput<'up'>): Promise<CallResult<'up'>> {
  for (let tries = 0; tries < TRIES; tries += 1) {
    const answer = await send(readSupervisorAddress() ?? (await startSupervisor()), 'up', input)
    if (answer) return answer.value
    await sleep(100)
  }
  throw new PinloopError('failed', `The supervisor of previews does not answer. See ${logFile()}`)
}

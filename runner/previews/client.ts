import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdirSync, openSync } from 'node:fs'
import { request as httpRequest, type IncomingMessage } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { debugError } from '../../model/debug.ts'
import { PinloopError } from '../../model/error.ts'
import { packageRoot } from '../../server/project/package-root.ts'
import { userFolder } from '../user-folder.ts'
import { LOOPBACK } from './ports.ts'
import { readCard, type Calls, type Card } from './protocol.ts'

const START_MS = 20_000
const TRIES = 3

type Answer<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]>>

async function startSupervisor(): Promise<Card> {
  const logFile = join(userFolder(), 'supervisor.log')
  mkdirSync(userFolder(), { recursive: true, mode: 0o700 })
  const log = openSync(logFile, 'w')
  const program = join(packageRoot, 'dist', 'node', 'supervisor.js')
  spawn(process.execPath, [program], {
    cwd: userFolder(),
    detached: true,
    windowsHide: true,
    stdio: ['ignore', log, log],
  }).unref()
  closeSync(log)
  for (const deadline = Date.now() + START_MS; Date.now() < deadline; await sleep(20)) {
    const card = readCard()
    if (card) return card
  }
  throw new PinloopError('failed', `The supervisor of previews did not start. See ${logFile}`)
}

/** Sends one call to the preview supervisor. Returns undefined if it does not answer, as when it has just exited. */
async function send<Name extends keyof Calls>(
  { port, token }: Card,
  name: Name,
  input: Parameters<Calls[Name]>[0],
): Promise<{ value: Answer<Name> } | undefined> {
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
    .catch(debugError)) as { value: Answer<Name>; error?: string } | undefined
  if (answer?.error) throw new PinloopError('not-ready', answer.error)
  return answer
}

/** Calls the preview supervisor if one is running. Otherwise returns undefined, and does not start one. */
export async function ask<Name extends keyof Calls>(
  name: Name,
  input: Parameters<Calls[Name]>[0],
): Promise<Answer<Name> | undefined> {
  const card = readCard()
  return card && (await send(card, name, input))?.value
}

export async function askUp(input: Parameters<Calls['up']>[0]): Promise<Answer<'up'>> {
  for (let tries = 0; tries < TRIES; tries += 1) {
    const answer = await send(readCard() ?? (await startSupervisor()), 'up', input)
    if (answer) return answer.value
    await sleep(100)
  }
  throw new PinloopError(
    'failed',
    `The supervisor of previews does not answer. See ${join(userFolder(), 'supervisor.log')}`,
  )
}

/** The background process that runs all of a user's previews. It starts on demand, and exits when none is left. */
import { randomBytes } from 'node:crypto'
import { existsSync, linkSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { debugError } from '../../model/debug.ts'
import { isError, messageOf } from '../../model/error.ts'
import { ownProcessIdentity } from '../../project/system/process-identity.ts'
import { listenOnFreePort } from './ports.ts'
import {
  supervisorAddressFile,
  readSupervisorAddress,
  type SupervisorApi,
  type SupervisorAddress,
} from './supervisor-protocol.ts'
import { createProxy } from './proxy.ts'
import { ServiceStack } from './service-stack.ts'

const SWEEP_MS = 250
/** How long the background process for previews waits after it starts for a first `up` call, before it exits. */
const FIRST_CALL_MS = 20_000

const proxy = createProxy()
const stacks = new Map<string, { stack: ServiceStack; forProof: boolean }>()
const stopping = new Map<string, Promise<void>>()
let [pendingCalls, wasCalled] = [0, false]

function stopStack(root: string): Promise<void> {
  const stack = stacks.get(root)?.stack
  stacks.delete(root)
  const stopped = stack?.stop().finally(() => stopping.delete(root))
  if (stopped) stopping.set(root, stopped)
  return stopping.get(root) ?? Promise.resolve()
}

const calls: SupervisorApi = {
  async up({ spec, env, forProof }) {
    const { root } = spec
    const running = stacks.get(root)
    const mayReplace = !forProof && (spec.isChosen ?? !running?.stack.spec.isChosen)
    const differs = mayReplace && JSON.stringify(running?.stack.spec) !== JSON.stringify(spec)
    await (running && (running.stack.hasExited || differs) ? stopStack(root) : stopping.get(root))
    const entry = stacks.get(root) ?? { stack: new ServiceStack(spec, env, proxy), forProof }
    stacks.set(root, entry)
    entry.forProof &&= forProof && (running?.forProof ?? true)
    try {
      await entry.stack.ready.finally(entry.stack.use())
      return entry.stack.status
    } catch (error) {
      if (stacks.get(root) === entry) stacks.delete(root)
      throw error
    }
  },
  async down({ root, forProof }) {
    const entry = stacks.get(root)
    if (!entry || (forProof && !entry.forProof)) return null
    const { status } = entry.stack
    await stopStack(root)
    return status
  },
  async restart({ root, names }) {
    await stacks.get(root)?.stack.restart(names)
    return null
  },
  list: async () => [...stacks.values()].map(({ stack }) => stack.status),
}

const token = randomBytes(24).toString('hex')
const control = createServer((request, response) => {
  const name = request.url?.slice(1) ?? ''
  if (request.headers.authorization !== token || !Object.hasOwn(calls, name))
    return void response.writeHead(403).end()
  pendingCalls += 1
  wasCalled ||= name === 'up'
  void json(request)
    .then(async (input) => ({ value: await calls[name as keyof SupervisorApi](input as never) }))
    .catch((error: unknown) => ({ error: messageOf(error) }))
    .then((answer) => response.end(JSON.stringify(answer)))
  response.once('close', () => (pendingCalls -= 1))
})

/** Writes the file with this preview process's port and token. Of two that start at once, only one gets true. */
function publishAddress(address: SupervisorAddress): boolean {
  const file = supervisorAddressFile()
  const draft = `${file}.${process.pid}`
  writeFileSync(draft, JSON.stringify(address), { mode: 0o600 })
  try {
    if (existsSync(file) && !readSupervisorAddress()) rmSync(file, { force: true })
    linkSync(draft, file)
    return true
  } catch (error) {
    if (!isError(error, 'EEXIST')) debugError(error)
    return false
  } finally {
    rmSync(draft)
  }
}

function shutDown(): never {
  if (readSupervisorAddress()?.token === token) rmSync(supervisorAddressFile(), { force: true })
  process.exit(0)
}

function stopUnusedStacks(): void {
  const isReachable = readSupervisorAddress()?.token === token
  for (const [root, { stack }] of stacks)
    if (stack.isIdle || !isReachable || !existsSync(root)) void stopStack(root)
  const isNeeded =
    stacks.size + stopping.size + pendingCalls > 0 ||
    (!wasCalled && process.uptime() * 1000 < FIRST_CALL_MS)
  if (!isNeeded) shutDown()
}

const port = await listenOnFreePort(control, 0)
if (!publishAddress({ mark: ownProcessIdentity(), port, token })) process.exit(0)
setInterval(stopUnusedStacks, SWEEP_MS)
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => void Promise.all([...stacks.keys()].map(stopStack)).then(shutDown))

/**
 * The background process that runs all of a user's previews. It starts on demand, and exits when no preview is left.
 */
import { randomBytes } from 'node:crypto'
import { existsSync, linkSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { debugError } from '../../model/debug.ts'
import { isError, messageOf } from '../../model/error.ts'
import { ownMark } from '../processes.ts'
import { listenFrom } from './ports.ts'
import { cardFile, readCard, type Calls, type Card } from './protocol.ts'
import { createProxy } from './proxy.ts'
import { Stack } from './stack.ts'

const SWEEP_MS = 250
/** How long a new supervisor waits for its first `up` call before it exits. */
const FIRST_CALL_MS = 20_000

const proxy = createProxy()
const stacks = new Map<string, { stack: Stack; forProof: boolean }>()
const stopping = new Map<string, Promise<void>>()
let [callsUnderWay, wasCalled] = [0, false]

function remove(root: string): Promise<void> {
  const stack = stacks.get(root)?.stack
  stacks.delete(root)
  if (stack)
    stopping.set(
      root,
      stack.stop().finally(() => stopping.delete(root)),
    )
  return stopping.get(root) ?? Promise.resolve()
}

const calls: Calls = {
  async up({ spec, env, forProof }) {
    const { root } = spec
    const running = stacks.get(root)
    const mayReplace = !forProof && (spec.isChosen ?? !running?.stack.spec.isChosen)
    const differs = mayReplace && JSON.stringify(running?.stack.spec) !== JSON.stringify(spec)
    await (running && (running.stack.hasExited || differs) ? remove(root) : stopping.get(root))
    const entry = stacks.get(root) ?? { stack: new Stack(spec, env, proxy), forProof }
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
    await remove(root)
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
  callsUnderWay += 1
  wasCalled ||= name === 'up'
  void json(request)
    .then(async (input) => ({ value: await calls[name as keyof Calls](input as never) }))
    .catch((error: unknown) => ({ error: messageOf(error) }))
    .then((answer) => response.end(JSON.stringify(answer)))
  response.once('close', () => (callsUnderWay -= 1))
})

/** Publishes this supervisor's address file. If two start at once, only one can create the hard link and gets true. */
function takeOffice(card: Card): boolean {
  const draft = `${cardFile()}.${process.pid}`
  writeFileSync(draft, JSON.stringify(card), { mode: 0o600 })
  try {
    if (existsSync(cardFile()) && !readCard()) rmSync(cardFile(), { force: true })
    linkSync(draft, cardFile())
    return true
  } catch (error) {
    if (!isError(error, 'EEXIST')) debugError(error)
    return false
  } finally {
    rmSync(draft)
  }
}

function leave(): never {
  if (readCard()?.token === token) rmSync(cardFile(), { force: true })
  process.exit(0)
}

function sweep(): void {
  const isReachable = readCard()?.token === token
  for (const [root, { stack }] of stacks)
    if (stack.isIdle || !isReachable || !existsSync(root)) void remove(root)
  const isNeeded =
    stacks.size + stopping.size + callsUnderWay > 0 ||
    (!wasCalled && process.uptime() * 1000 < FIRST_CALL_MS)
  if (!isNeeded) leave()
}

if (!takeOffice({ mark: ownMark(), port: await listenFrom(control, 0), token })) process.exit(0)
setInterval(sweep, SWEEP_MS)
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => void Promise.all([...stacks.keys()].map(remove)).then(leave))

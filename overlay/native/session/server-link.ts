/** The React Native app's connection to a Pinloop server. It polls, because React Native's `fetch` cannot stream. */
import type { Annotation } from '../../../model/annotations/annotation.ts'
import { IDENTITY_HEADER, PAIRING_KEY } from '../../../model/credential-keys.ts'
import { isError, messageOf, PinloopError } from '../../../model/error.ts'
import type { LiveState } from '../../../model/live-review.ts'
import type { Scope } from '../../../model/access-scope.ts'
import { observable, type Observable } from '../../observable.ts'
import { createClient, isOutage, type Client } from '../../sync/client.ts'
import { createOutbox, type Outbox } from '../../sync/outbox.ts'
import { serverCalls } from '../../sync/server-calls.ts'
import { isServerUp, candidateAddresses, parseServerAddress } from '../device/find-server.ts'
import type { PinloopNativeProps } from './options.ts'
import { loadTextStore, openKeyValueStore } from '../device/storage.ts'

const REQUEST_TIMEOUT_MS = 20_000
const TRANSCRIPTION_TIMEOUT_MS = 900_000

type ServerLinkState = {
  connection: 'searching' | 'live' | 'offline'
  address: string
  /** Why the app is offline, or why the server refused a queued note. */
  problem: string | null
  scope: Scope
  annotations: Annotation[]
  live: LiveState | null
}

export type ServerLink = Observable<ServerLinkState> & {
  client: Client
  outbox: Outbox<string>
  act: ReturnType<typeof serverCalls>['act']
  /** Finds the server if necessary, sends the queued notes, and fetches the annotations and the live review state. */
  refresh: () => Promise<void>
  /** Connects to the address or pairing link that the user entered. */
  connect: (text: string) => Promise<void>
}

type FoundServer = { address: string; client: Client }

/** Rejects after `ms`. Android requests have no timeout, and one that a network change interrupts hangs forever. */
function withTimeout<Value>(ms: number, work: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new PinloopError('failed', 'The server does not answer.'))
    const timer = setTimeout(fail, ms)
    void work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

export function createServerLink(props: () => PinloopNativeProps): ServerLink {
  const state = observable<ServerLinkState>({
    connection: 'searching',
    address: '',
    problem: null,
    scope: 'submit',
    annotations: [],
    live: null,
  })
  const update = (changes: Partial<ServerLinkState>): void =>
    state.set({ ...state.get(), ...changes })
  const loadingTextStore = loadTextStore()
  let found: Promise<FoundServer> | undefined
  let chosen: string | undefined
  let refreshing = Promise.resolve()

  /** Without a token, send the server's address as the `Origin` header, to get the access of a page that it serves. */
  function headersFor(address: string): Record<string, string> {
    const { token, reporter } = props()
    if (!token) return { origin: /^\w+:\/\/[^/]+/.exec(address)?.[0] ?? '' }
    return {
      authorization: `Bearer ${token}`,
      [IDENTITY_HEADER]: encodeURIComponent(JSON.stringify(reporter ?? {})),
    }
  }

  async function findServer(): Promise<FoundServer> {
    const textStore = await loadingTextStore
    const tried = chosen ? [chosen] : candidateAddresses(props().url, textStore.get('server'))
    for (const address of tried) {
      if (!(await isServerUp(address))) continue
      const access = {
        headers: () => headersFor(address),
        explain: async (error: PinloopError) => error,
      }
      textStore.set('server', address)
      update({ address })
      return { address, client: createClient(address, textStore, Promise.resolve(access)) }
    }
    if (tried.length === 0) throw new PinloopError('failed', 'No server is known.')
    throw new PinloopError('failed', `No server answers at ${tried.join(' or ')}.`)
  }

  /** Finds the server and calls it. A missing server or unpaired device counts as an outage, so notes stay queued. */
  async function callServer<Value>(
    call: (client: Client) => Promise<Value>,
    ms = REQUEST_TIMEOUT_MS,
  ): Promise<Value> {
    try {
      return await withTimeout(ms, call((await (found ??= findServer())).client))
    } catch (error) {
      if (isOutage(error)) found = undefined
      if (!isError(error, 'unauthorized') || props().token) throw error
      throw new PinloopError(
        'failed',
        'This device is not paired. Paste the pairing link that the server printed.',
      )
    }
  }

  const client: Client = {
    session: () => callServer((it) => it.session()),
    send: (path, init) => callServer((it) => it.send(path, init)),
    download: (route, input) => callServer((it) => it.download(route, input)),
    call: (route, input) =>
      callServer(
        (it) => it.call(route, input),
        route === 'POST /recordings/:id/transcribe' ? TRANSCRIPTION_TIMEOUT_MS : REQUEST_TIMEOUT_MS,
      ),
  }
  const calls = serverCalls(client, Boolean(props().token))
  function onAdded(added: Annotation): void {
    update({ annotations: [...state.get().annotations.filter(({ id }) => id !== added.id), added] })
  }
  const outbox = createOutbox<string>(
    { backend: calls, entries: openKeyValueStore('outbox'), toDataUrl: async (it) => it },
    onAdded,
  )

  async function read(): Promise<void> {
    try {
      const { scope } = await client.session()
      const problem = await outbox.flush().then(() => null, messageOf)
      const [annotations, live] = await Promise.all([calls.list(), client.call('GET /live', {})])
      update({ connection: 'live', problem, scope, annotations, live })
    } catch (error) {
      update({ connection: 'offline', problem: messageOf(error), live: null })
    }
  }
  const refresh = (): Promise<void> => (refreshing = refreshing.then(read))

  return {
    ...state,
    client,
    outbox,
    refresh,
    act: (id, act) => calls.act(id, act).finally(refresh),
    async connect(text) {
      const { address, pairing } = parseServerAddress(text)
      if (pairing) (await loadingTextStore).set(PAIRING_KEY, pairing)
      ;[found, chosen] = [undefined, address]
      await refresh()
      if (state.get().connection !== 'live') chosen = undefined
    },
  }
}

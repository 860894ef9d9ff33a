import { debugError } from '../../model/debug.ts'
import { hash } from '../../model/hash.ts'
import type { Preview } from '../../model/services/status.ts'
import { fill, type Reference } from '../../model/services/templates.ts'
import { freePorts, LOOPBACK } from './ports.ts'
import type { StackSpec } from './protocol.ts'
import type { Proxy } from './proxy.ts'
import { startMember, type Member } from './service.ts'

/** The services of one checkout or run, started and stopped together. */
export class Stack {
  readonly spec: StackSpec
  /** Resolves when all services are ready. If one fails, the others are stopped and this rejects with that failure. */
  readonly ready: Promise<void>
  readonly #env: NodeJS.ProcessEnv
  readonly #stopping = new AbortController()
  #instances: Member[] = []
  #users = 0
  #usedAt = Date.now()

  constructor(spec: StackSpec, env: NodeJS.ProcessEnv, proxy: Proxy) {
    this.spec = spec
    this.#env = env
    const release = this.use()
    this.ready = this.#start(proxy)
      .catch(async (error: unknown) => {
        await this.#end()
        throw error
      })
      .finally(release)
  }

  /** Marks the services as in use, which prevents an idle shutdown until the returned function is called. */
  use(): () => void {
    this.#users += 1
    return () => {
      this.#users -= 1
      this.#usedAt = Date.now()
    }
  }

  get isIdle(): boolean {
    return this.#users === 0 && Date.now() - this.#usedAt > this.spec.idleMinutes * 60_000
  }

  get hasExited(): boolean {
    return this.#instances.some(({ state }) => state === 'exited')
  }

  get status(): Preview {
    const { run, root, app } = this.spec
    const services = this.#instances.map((member) => ({
      name: member.spec.name,
      state: member.state,
      url: this.#urlOf(member) ?? null,
      namedUrl: member.door?.namedUrl ?? null,
      loopbackUrl: member.door?.loopbackUrl ?? null,
      pid: (/up|starting/.test(member.state) && member.process?.pid) || null,
    }))
    return { run, root, app, url: services.find(({ name }) => name === app)?.url ?? '', services }
  }

  async restart(names: string[]): Promise<void> {
    for (const member of this.#instances.filter(({ spec }) => names.includes(spec.name))) {
      await member.process?.stop()
      await this.#launch(member)
    }
  }

  async stop(): Promise<void> {
    this.#stopping.abort()
    await this.ready.catch(debugError)
    await this.#end()
  }

  /** Stops the services in reverse order, so that each stops before its dependencies. */
  async #end(): Promise<void> {
    this.#stopping.abort()
    for (const member of this.#instances.toReversed()) {
      member.door?.close()
      delete member.door
      await member.process?.stop()
    }
  }

  #urlOf({ spec, door }: Member): string | undefined {
    return spec.url ?? (this.spec.useNames ? door?.namedUrl : door?.loopbackUrl)
  }

  #valueOf(own: Member, { service, field }: Reference): string {
    if (!service && (field === 'run' || field === 'project')) return this.spec.labels[field]
    const member = this.#instances.find(({ spec }) => spec.name === service) ?? own
    if (field === 'port') return String(member.port)
    if (field === 'output') return member.output ?? ''
    if (field === 'url') return this.#urlOf(member) ?? ''
    const { url, address = url ?? `http://${LOOPBACK}:{{port}}` } = member.spec
    return fill(address, (inner) =>
      inner.field === 'address' ? inner.text : this.#valueOf(member, inner),
    )
  }

  #launch(member: Member): Promise<void> {
    this.#stopping.signal.throwIfAborted()
    return startMember(
      member,
      this.#env,
      (reference) => this.#valueOf(member, reference),
      this.#stopping.signal,
    )
  }

  /** Returns a service's host name. Adds a hash if it is taken, as when two checkouts have the same folder name. */
  #hostnameOf({ spec }: Member, proxy: Proxy): string {
    const { hostname, labels, root } = this.spec
    const values: Record<string, string> = { ...labels, service: spec.name }
    const wanted = fill(hostname, ({ field }) => values[field] ?? '')
    return proxy.has(wanted)
      ? wanted.replace(/\.localhost$/, `-${hash(root).toString(36).slice(0, 4)}$&`)
      : wanted
  }

  async #start(proxy: Proxy): Promise<void> {
    const ports = await freePorts(this.spec.services.length)
    this.#instances = this.spec.services.map((spec, index) => ({
      spec,
      state: spec.url ? 'remote' : 'waiting',
      port: ports[index] ?? 0,
      host: LOOPBACK,
    }))
    for (const member of this.#instances.filter(({ spec }) => spec.command)) {
      const target = () => (member.state === 'up' ? member : undefined)
      member.door = await proxy.open(
        { hostname: this.#hostnameOf(member, proxy), target, onUse: () => this.use() },
        this.spec,
      )
    }
    // The services are sorted by dependency, so each one's dependencies are already in this map when it is reached.
    const starts = new Map<string, Promise<void>>()
    for (const member of this.#instances) {
      const { name, dependsOn, url } = member.spec
      const awaited = Promise.all(dependsOn.flatMap((other) => starts.get(other) ?? []))
      starts.set(
        name,
        awaited.then(() => (url ? undefined : this.#launch(member))),
      )
    }
    await Promise.all(starts.values())
  }
}

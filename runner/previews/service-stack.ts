import { debugError } from '../../model/debug.ts'
import { hash } from '../../model/hash.ts'
import type { Preview } from '../../model/services/status.ts'
import { fillTemplate, type Reference } from '../../model/services/templates.ts'
import { findFreePorts, LOOPBACK } from './ports.ts'
import type { StackSpec } from './supervisor-protocol.ts'
import type { PreviewProxy } from './proxy.ts'
import { startService, type ServiceInstance } from './start-service.ts'

/** The services of one checkout or run, started and stopped together. */
export class ServiceStack {
  readonly spec: StackSpec
  /** Resolves when all services are ready. If one fails, the others are stopped and this rejects with that failure. */
  readonly ready: Promise<void>
  readonly #env: NodeJS.ProcessEnv
  readonly #stopping = new AbortController()
  #instances: ServiceInstance[] = []
  #users = 0
  #usedAt = Date.now()

  constructor(spec: StackSpec, env: NodeJS.ProcessEnv, proxy: PreviewProxy) {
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
    const services = this.#instances.map((instance) => ({
      name: instance.spec.name,
      state: instance.state,
      url: this.#urlOf(instance) ?? null,
      namedUrl: instance.endpoint?.namedUrl ?? null,
      loopbackUrl: instance.endpoint?.loopbackUrl ?? null,
      pid: (/up|starting/.test(instance.state) && instance.process?.pid) || null,
    }))
    return { run, root, app, url: services.find(({ name }) => name === app)?.url ?? '', services }
  }

  async restart(names: string[]): Promise<void> {
    for (const instance of this.#instances.filter(({ spec }) => names.includes(spec.name))) {
      await instance.process?.stop()
      await this.#launch(instance)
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
    for (const instance of this.#instances.toReversed()) {
      instance.endpoint?.close()
      delete instance.endpoint
      await instance.process?.stop()
    }
  }

  #urlOf({ spec, endpoint }: ServiceInstance): string | undefined {
    return spec.url ?? (this.spec.useNames ? endpoint?.namedUrl : endpoint?.loopbackUrl)
  }

  #valueOf(own: ServiceInstance, { service, field }: Reference): string {
    if (!service && (field === 'run' || field === 'project')) return this.spec.labels[field]
    const instance = this.#instances.find(({ spec }) => spec.name === service) ?? own
    if (field === 'port') return String(instance.port)
    if (field === 'output') return instance.output ?? ''
    if (field === 'url') return this.#urlOf(instance) ?? ''
    const { url, address = url ?? `http://${LOOPBACK}:{{port}}` } = instance.spec
    return fillTemplate(address, (inner) =>
      inner.field === 'address' ? inner.text : this.#valueOf(instance, inner),
    )
  }

  #launch(instance: ServiceInstance): Promise<void> {
    this.#stopping.signal.throwIfAborted()
    const valueOf = (reference: Reference): string => this.#valueOf(instance, reference)
    return startService(instance, this.#env, valueOf, this.#stopping.signal)
  }

  /** Returns a service's host name. Adds a hash if it is taken, as when two checkouts have the same folder name. */
  #hostnameOf({ spec }: ServiceInstance, proxy: PreviewProxy): string {
    const { hostname, labels, root } = this.spec
    const values: Record<string, string> = { ...labels, service: spec.name }
    const wanted = fillTemplate(hostname, ({ field }) => values[field] ?? '')
    if (!proxy.has(wanted)) return wanted
    return wanted.replace(/\.localhost$/, `-${hash(root).toString(36).slice(0, 4)}$&`)
  }

  async #start(proxy: PreviewProxy): Promise<void> {
    const ports = await findFreePorts(this.spec.services.length)
    this.#instances = this.spec.services.map((spec, index) => ({
      spec,
      state: spec.url ? 'remote' : 'waiting',
      port: ports[index] ?? 0,
      host: LOOPBACK,
    }))
    for (const instance of this.#instances.filter(({ spec }) => spec.command)) {
      const target = () => (instance.state === 'up' ? instance : undefined)
      const route = { hostname: this.#hostnameOf(instance, proxy), target, onUse: () => this.use() }
      instance.endpoint = await proxy.open(route, this.spec)
    }
    // The services are sorted by dependency, so each one's dependencies are already in this map when it is reached.
    const starts = new Map<string, Promise<void>>()
    for (const instance of this.#instances) {
      const { name, dependsOn, url } = instance.spec
      const awaited = Promise.all(dependsOn.flatMap((other) => starts.get(other) ?? []))
      const started = awaited.then(() => (url ? undefined : this.#launch(instance)))
      starts.set(name, started)
    }
    await Promise.all(starts.values())
  }
}

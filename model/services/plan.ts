import type { Config } from '../config/config.ts'
import type { ServiceDefinition } from '../config/services.ts'
import { PinloopError } from '../error.ts'
import { referencesIn } from './templates.ts'

export type Service = ServiceDefinition & { name: string; dependsOn: string[] }

/** How the user chose to run each service of a preview (local or staging, say): a preset, and overrides by service. */
export type VariantChoice = {
  preset?: string | undefined
  variants?: Record<string, string> | undefined
}

const LOCAL = 'local'

const configError = (message: string): PinloopError => new PinloopError('not-ready', message)
const listAvailable = (names: string[]): string =>
  names.length > 0 ? `There is: ${names.join(', ')}.` : 'The config has none.'

export const isVite = ({ command, step, url }: ServiceDefinition): boolean =>
  !command && !step && !url

function chosenVariants(
  { presets, preview }: Config,
  { preset = preview.preset, variants }: VariantChoice,
): Record<string, string> {
  if (preset !== undefined && !Object.hasOwn(presets, preset))
    throw configError(`There is no preset "${preset}". ${listAvailable(Object.keys(presets))}`)
  return { ...(preset === undefined ? {} : presets[preset]), ...variants }
}

function withVariant(
  name: string,
  { variants, ...own }: Config['services'][string],
  chosen = LOCAL,
): ServiceDefinition {
  const variant = Object.hasOwn(variants, chosen) ? variants[chosen] : undefined
  if (!variant && chosen === LOCAL) return own
  if (!variant)
    throw configError(
      `Service "${name}" has no variant "${chosen}". ${listAvailable([LOCAL, ...Object.keys(variants)])}`,
    )
  if (variant.url) return variant
  const { command: _command, step: _step, url: _url, ...shared } = own
  return { ...(isVite(variant) ? own : shared), ...variant, env: { ...own.env, ...variant.env } }
}

/**
 * Validates the `{{…}}` references in a preview service's config, and returns the services it must wait for. Using a
 * one-time command's output means waiting. Using a port does not, because ports are assigned before services start.
 */
function dependenciesOf(
  name: string,
  definition: ServiceDefinition,
  definitions: Map<string, ServiceDefinition>,
): string[] {
  const inCommands = [definition.command, definition.step, definition.address]
    .flat()
    .flatMap((text) => referencesIn(text ?? ''))
  const inEnv = Object.values(definition.env ?? {}).flatMap(referencesIn)
  for (const { service, field, text } of [...inCommands, ...inEnv]) {
    const other = definitions.get(service ?? name)
    if (!service && ['run', 'project'].includes(field)) continue
    if (!other)
      throw configError(
        `Service "${name}" refers to ${text}, and there is no service "${service}".`,
      )
    const fields = other.step ? ['output'] : ['url', 'address', ...(other.url ? [] : ['port'])]
    if (!fields.includes(field))
      throw configError(
        `Service "${name}" refers to ${text}. That service has: ${fields.join(', ')}.`,
      )
  }
  const quoted = inCommands.find(({ field }) => field === 'output')
  if (quoted)
    throw configError(
      `Service "${name}" has ${quoted.text} outside "env", where a shell could run it. Pass it in "env".`,
    )
  const outputs = inEnv.flatMap(({ service, field }) => (field === 'output' && service) || [])
  const all = [...new Set([...(definition.dependsOn ?? []), ...outputs])]
  const missing = all.find((other) => !definitions.has(other))
  if (missing !== undefined)
    throw configError(`Service "${name}" depends on "${missing}", and there is no such service.`)
  return all
}

function inDependencyOrder(services: Service[]): Service[] {
  const ordered = new Set<Service>()
  function visit(service: Service, path: string[]): void {
    const { name, dependsOn } = service
    if (path.includes(name))
      throw configError(
        `These services depend on each other in a cycle: ${[...path.slice(path.indexOf(name)), name].join(' → ')}.`,
      )
    if (ordered.has(service)) return
    for (const other of services.filter((it) => dependsOn.includes(it.name)))
      visit(other, [...path, name])
    ordered.add(service)
  }
  for (const service of services) visit(service, [])
  return [...ordered]
}

/** Returns the services to start, in dependency order, and the name of the service that serves the app's pages. */
export function planServices(
  config: Config,
  choice: VariantChoice = {},
): { services: Service[]; app: string } {
  const declared =
    Object.keys(config.services).length > 0 ? config.services : { app: { variants: {} } }
  const variants = chosenVariants(config, choice)
  const unknown = [...Object.keys(variants), config.preview.app].find(
    (name) => name !== undefined && !Object.hasOwn(declared, name),
  )
  if (unknown !== undefined)
    throw configError(`There is no service "${unknown}". ${listAvailable(Object.keys(declared))}`)

  const definitions = new Map(
    Object.entries(declared).map(([name, service]) => [
      name,
      withVariant(name, service, variants[name]),
    ]),
  )
  const services = inDependencyOrder(
    [...definitions].map(([name, definition]) => ({
      ...definition,
      name,
      dependsOn: dependenciesOf(name, definition, definitions),
    })),
  )
  const servers = services.filter(({ step, url }) => !step && !url)
  const app =
    config.preview.app === undefined
      ? (servers.find(isVite) ??
        servers.find(({ name }) => /^(app|web)$/.test(name)) ??
        servers.at(-1))
      : servers.find(({ name }) => name === config.preview.app)
  if (!app)
    throw configError('The service with the pages must run here, and cannot be a step or a URL.')
  return { services, app: app.name }
}

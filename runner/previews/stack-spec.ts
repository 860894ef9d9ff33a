import { readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { isError } from '../../model/error.ts'
import type { Run } from '../../model/runs/run.ts'
import { isVite, planServices, type VariantChoice } from '../../model/services/plan.ts'
import { toDnsLabel } from '../../model/services/templates.ts'
import { repositoryOf, type Layout } from '../../project/system/layout.ts'
import { logFolderOf } from '../../project/state/logs.ts'
import { findViteFolder, viteCommand } from './find-vite.ts'
import type { StackSpec } from './supervisor-protocol.ts'

/** Whether the system resolves `*.localhost`. Reads the resolver's config, as a lookup could reach outside DNS. */
function resolvesLocalhostNames(): boolean {
  const has = (file: string, pattern: RegExp): boolean => {
    try {
      return pattern.test(readFileSync(file, 'utf8'))
    } catch (error) {
      if (!isError(error, 'ENOENT')) debugError(error)
      return false
    }
  }
  return (
    has('/etc/nsswitch.conf', /^hosts:.*\b(myhostname|resolve)\b/m) ||
    has('/etc/resolv.conf', /^nameserver\s+127\.0\.0\.53\b/m)
  )
}

/** Returns the log folder of a preview's services. For the checkout its name starts with `_`, which no run's can. */
export function serviceLogsFolder(layout: Layout, run: string | null): string {
  return join(logFolderOf(layout, run ?? `_${toDnsLabel(basename(layout.root))}`), 'services')
}

/** Describes the services to start. `config` must be the checkout's, so that an agent cannot change the commands. */
export async function buildStackSpec(
  layout: Layout,
  config: Config,
  run: Run | null,
  choice: VariantChoice = {},
): Promise<StackSpec> {
  const root = run?.worktree ?? layout.root
  const { services, app } = planServices(config, choice)
  const { hostname, addresses, https, port, idleMinutes } = config.preview
  const specs: StackSpec['services'] = []
  for (const service of services) {
    const cwd = resolve(root, service.cwd ?? (isVite(service) ? await findViteFolder(layout) : ''))
    const logFile = join(serviceLogsFolder(layout, run?.name ?? null), `${service.name}.log`)
    specs.push({ ...service, cwd, logFile, ...(isVite(service) && { command: viteCommand(cwd) }) })
  }
  const checkout = layout.root === repositoryOf(layout) ? 'main' : basename(layout.root)
  return {
    root,
    run: run?.name ?? null,
    labels: {
      run: toDnsLabel(run?.name ?? checkout),
      project: toDnsLabel(basename(repositoryOf(layout)).toLowerCase()),
    },
    app,
    services: specs,
    hostname,
    useNames: addresses === 'auto' ? resolvesLocalhostNames() : addresses === 'names',
    https,
    port,
    idleMinutes,
  }
}

import { readdirSync, existsSync } from 'node:fs'
import { join, relative } from 'node:path'
import type { Config } from '../../model/config/config.ts'
import { PinloopError } from '../../model/error.ts'
import { isOpenRun, type Run } from '../../model/runs/run.ts'
import type { VariantChoice } from '../../model/services/plan.ts'
import type { Preview } from '../../model/services/status.ts'
import { loadConfig } from '../../project/config-file.ts'
import { findLayout, type Layout } from '../../project/system/layout.ts'
import type { Project } from '../../project/project.ts'
import { shellEnvironment } from '../../project/system/shell-environment.ts'
import { withRunLock } from '../worktrees/run-lock.ts'
import { recordManualEdits } from '../worktrees/manual-edits.ts'
import { readTail } from '../../project/state/logs.ts'
import { isSetUp } from '../worktrees/setup.ts'
import { ensureWorktree } from '../worktrees/worktree.ts'
import { callSupervisor, requestStackStart } from './supervisor-client.ts'
import type { StackSpec } from './supervisor-protocol.ts'
import { serviceLogsFolder, buildStackSpec } from './stack-spec.ts'

/** Returns the project's layout. Inside a run's worktree, returns the layout of the matching folder in the checkout. */
export async function checkoutLayout({ layout, store }: Project): Promise<Layout> {
  const [run] = await store.listRuns({ worktree: layout.root })
  const start = run && join(run.checkout, relative(layout.root, layout.start))
  return run && start ? findLayout(existsSync(start) ? start : run.checkout) : layout
}

export function startStack(spec: StackSpec, run: Run | null, forProof = false): Promise<Preview> {
  const { PINLOOP_RUN: _run, PINLOOP_CHECKOUT: _checkout, ...inherited } = shellEnvironment()
  const own = run ? { PINLOOP_RUN: run.name, PINLOOP_CHECKOUT: run.checkout } : {}
  const env = { ...inherited, ...own, PINLOOP_PREVIEW: '1', BROWSER: 'none' }
  return requestStackStart({ spec, forProof, env })
}

async function prepareRun(project: Project, name: string, config: Config): Promise<Run> {
  const run = await project.store.getRun(name)
  if (!isOpenRun(run))
    throw new PinloopError(
      'conflict',
      `Run "${name}" was already ${run.status}, and its worktree is gone.`,
    )
  if (!isSetUp(run))
    await withRunLock(project, name, async (locked) =>
      ensureWorktree(await recordManualEdits(project, locked), config.worktree),
    )
  return run
}

/** Starts the services of the named run, or of the checkout. Services that are already running are reused. */
export async function startPreview(
  project: Project,
  name: string | undefined,
  choice: VariantChoice,
): Promise<Preview> {
  const layout = await checkoutLayout(project)
  const config = loadConfig(layout)
  const run = name === undefined ? null : await prepareRun(project, name, config)
  const isChosen = choice.preset !== undefined || Object.keys(choice.variants ?? {}).length > 0
  const spec = await buildStackSpec(layout, config, run, choice)
  return startStack({ ...spec, ...(isChosen && { isChosen }) }, run)
}

async function previewRoot(project: Project, name: string | undefined): Promise<string> {
  if (name === undefined) return (await checkoutLayout(project)).root
  return (await project.store.getRun(name)).worktree
}

/** Lists the running previews of this project's checkout and runs, or only the preview of the named run. */
export async function listPreviews(project: Project, name?: string): Promise<Preview[]> {
  const own = [await previewRoot(project, name)]
  if (name === undefined)
    own.push(...(await project.store.listRuns()).map(({ worktree }) => worktree))
  return ((await callSupervisor('list', {})) ?? []).filter(({ root }) => own.includes(root))
}

export async function stopPreviews(
  project: Project,
  { run, all }: { run?: string | undefined; all?: boolean | undefined },
): Promise<Preview[]> {
  const roots = all
    ? (await listPreviews(project)).map(({ root }) => root)
    : [await previewRoot(project, run)]
  const stopped = await Promise.all(
    roots.map((root) => callSupervisor('down', { root, forProof: false })),
  )
  return stopped.flatMap((preview) => preview ?? [])
}

/** Returns the last part of each service's log file, which stays readable after the service has stopped. */
export async function readServiceLogs(
  project: Project,
  run: string | undefined,
  service?: string,
): Promise<{ service: string; log: string }[]> {
  const name = run === undefined ? null : (await project.store.getRun(run)).name
  const folder = serviceLogsFolder(await checkoutLayout(project), name)
  const all = existsSync(folder) ? readdirSync(folder).map((it) => it.replace(/\.log$/, '')) : []
  if (service !== undefined && !all.includes(service))
    throw new PinloopError(
      'not-found',
      `There is no log of a service "${service}". There is one of: ${all.join(', ') || 'none'}.`,
    )
  const names = service === undefined ? all : [service]
  return Promise.all(
    names.map(async (it) => ({ service: it, log: await readTail(join(folder, `${it}.log`)) })),
  )
}

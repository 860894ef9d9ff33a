import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { join, sep } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser } from 'playwright-core'
import type { Config } from '../../model/config.ts'
import { FRESH_PATH } from '../../model/routes.ts'
import type { Run } from '../../model/run.ts'
import type { Project } from '../../server/project/project.ts'
import { ask } from '../previews/client.ts'
import { homeLayout, startStack } from '../previews/previews.ts'
import type { StackSpec } from '../previews/protocol.ts'
import { specFor } from '../previews/spec.ts'
import { findBrowser, launchBrowser } from './browser.ts'
import { signIn } from './login.ts'
import { openTab, type Tab } from './tab.ts'
import type { Venue } from './visit.ts'

const WATCHER_MS = 400

/** Vite follows its files by itself. A service with a command of its own is started anew when one of its files changes. */
function servicesOf({ root, services, app }: StackSpec, paths: string[], config: Config): string[] {
  const servers = services.filter(({ command }) => command)
  const holders = (path: string) => {
    const around = servers.filter(({ cwd }) => join(root, path).startsWith(cwd + sep))
    const depth = Math.max(...around.map(({ cwd }) => cwd.length))
    return around.length > 0 ? around.filter(({ cwd }) => cwd.length === depth) : servers
  }
  const isOwn = (name: string): boolean => name !== app || Boolean(config.services[name]?.command)
  return [...new Set(paths.flatMap(holders).map(({ name }) => name))].filter(isOwn)
}

/** An app without the plugin cannot be asked, and its own watcher gets a moment. */
async function refreshPreview(origin: string): Promise<void> {
  // The certificate is Pinloop's own, on loopback, and nothing is sent.
  const request = (origin.startsWith('https:') ? https : http).get(origin + FRESH_PATH, {
    rejectUnauthorized: false,
  })
  const [response] = (await once(request, 'response').catch(() => [])) as (
    http.IncomingMessage | undefined
  )[]
  if (response?.resume().statusCode !== 204) await sleep(WATCHER_MS)
}

/** A run's preview and a browser. Both start on first use, and serve all the run's tasks. */
export type Stage = {
  /** Throws why there is nothing to look at. `changed` are the files that changed since the last call. */
  open: (changed: string[]) => Promise<Venue>
  close: () => Promise<void>
}

export function createStage(project: Project, config: Config, run: Run): Stage {
  let browser: Promise<Browser> | undefined
  let tab: Promise<Tab> | undefined
  let spec: StackSpec | undefined
  return {
    async open(changed) {
      const program = findBrowser(config.proof, run.checkout)
      spec ??= await specFor(await homeLayout(project), config, run)
      const names = servicesOf(spec, changed, config)
      if (names.length > 0) await ask('restart', { root: run.worktree, names })
      browser ??= launchBrowser(program)
      const [{ url, app, services }, opened] = await Promise.all([
        startStack(spec, run, true),
        browser,
      ])
      const { proof } = config
      tab ??= signIn(opened, proof, run.checkout, url).then((login) =>
        openTab(opened, proof.allowRequests, login),
      )
      const own = services.find(({ name }) => name === app)?.loopbackUrl ?? url
      return { tab: await tab, url, refresh: () => refreshPreview(own) }
    },
    async close() {
      await browser?.then((it) => it.close()).catch(() => undefined)
      if (spec) await ask('down', { root: run.worktree, forProof: true })
    },
  }
}

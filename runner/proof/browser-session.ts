import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { join, sep } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Browser } from 'playwright-core'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { FRESH_PATH } from '../../model/routes.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Project } from '../../project/project.ts'
import { filterBest } from '../../model/scoring.ts'
import { callSupervisor } from '../previews/supervisor-client.ts'
import { checkoutLayout, startStack } from '../previews/previews.ts'
import type { StackSpec } from '../previews/supervisor-protocol.ts'
import { buildStackSpec } from '../previews/stack-spec.ts'
import { findBrowser, launchBrowser } from './browser.ts'
import { signIn } from './login.ts'
import { openTab, type Tab } from './browser-tab.ts'
import type { OpenPreview } from './visit-page.ts'

const WATCHER_MS = 400

/**
 * Returns the services to restart after `paths` changed: those with a custom command whose folder contains a changed
 * file (all of them, for a file in no service's folder). Pinloop's default Vite service needs no restart.
 */
function servicesToRestart(spec: StackSpec, paths: string[], config: Config): string[] {
  const { root, services, app } = spec
  const servers = services.filter(({ command }) => command)
  const servicesContaining = (path: string) => {
    const around = servers.filter(({ cwd }) => join(root, path).startsWith(cwd + sep))
    return around.length > 0 ? filterBest(around, ({ cwd }) => cwd.length) : servers
  }
  const names = new Set(paths.flatMap(servicesContaining).map(({ name }) => name))
  return [...names].filter((name) => name !== app || config.services[name]?.command)
}

/** Asks the preview's Pinloop plugin to drop stale modules. Without the plugin, waits for the app's file watcher. */
async function refreshPreview(origin: string): Promise<void> {
  // The certificate is not verified: it is Pinloop's own, the server is on loopback, and the request carries no data.
  const request = (origin.startsWith('https:') ? https : http).get(origin + FRESH_PATH, {
    rejectUnauthorized: false,
  })
  const emitted = await once(request, 'response').catch(debugError)
  const response = emitted?.[0] as http.IncomingMessage | undefined
  if (response?.resume().statusCode !== 204) await sleep(WATCHER_MS)
}

/** The preview and the browser that proof uses. Both start on first use, and are shared by all tasks of a run. */
export type BrowserSession = {
  /** Starts or updates proof's preview and browser, or throws. `changed` has the files changed since the last call. */
  open: (changed: string[]) => Promise<OpenPreview>
  close: () => Promise<void>
}

export function createBrowserSession(project: Project, config: Config, run: Run): BrowserSession {
  let browser: Promise<Browser> | undefined
  let tab: Promise<Tab> | undefined
  let spec: StackSpec | undefined
  return {
    async open(changed) {
      const program = findBrowser(config.proof, run.checkout)
      spec ??= await buildStackSpec(await checkoutLayout(project), config, run)
      const names = servicesToRestart(spec, changed, config)
      if (names.length > 0) await callSupervisor('restart', { root: run.worktree, names })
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
      await browser?.then((it) => it.close()).catch(debugError)
      if (spec) await callSupervisor('down', { root: run.worktree, forProof: true })
    },
  }
}

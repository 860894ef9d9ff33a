import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser, Page } from 'playwright-core'
import type { Config } from '../../model/config/config.ts'
import { debugError } from '../../model/debug.ts'
import { MOUNT_PATH } from '../../model/routes.ts'
import { packageRoot } from '../../project/system/package-root.ts'
import { blockUnsafeRequests, blockSocketMessages } from './block-requests.ts'
import type { LoginState } from './login.ts'
import { watchTraffic, type Traffic } from './page-traffic.ts'

const STORAGE = 'cookies,file_systems,indexeddb,local_storage,cache_storage'

export type Tab = {
  /** Resets the tab's storage to empty or the saved login. Returns its page with a new log of requests and errors. */
  reset: (origin: string) => Promise<{ page: Page; traffic: Traffic }>
  /** Closes the page, for example because it hangs. The next `reset` opens a new one. */
  discard: () => Promise<void>
}

/** Opens the tab that proof reuses for every page load. A new tab would load and compile the app's packages again. */
export async function openTab(
  browser: Browser,
  rules: Config['proof']['allowRequests'],
  login: LoginState | undefined,
): Promise<Tab> {
  let traffic: Traffic | undefined
  const onBlocked = (request: string): void => void traffic?.blocked.push(request)
  const script = readFileSync(join(packageRoot, 'dist', 'probe.js'), 'utf8')
  const probe = script.replace('PROOF_TIME', String(Date.now()))
  await blockUnsafeRequests(browser, rules, onBlocked)

  async function open() {
    const context = await browser.newContext({ ignoreHTTPSErrors: true })
    await blockSocketMessages(context, rules, onBlocked)
    await context.addInitScript(probe)
    const page = await context.newPage()
    page.on('popup', (popup) => void popup.close().catch(debugError))
    const session = await context.newCDPSession(page)
    return { context, page, session, restart: watchTraffic(page) }
  }
  let opened: ReturnType<typeof open> | undefined = open()
  await opened

  return {
    async reset(origin) {
      const { context, page, session, restart } = await (opened ??= open())
      await page.goto(`${origin}${MOUNT_PATH}/blank`)
      await Promise.all([
        page.evaluate('sessionStorage.clear()'),
        page.mouse.move(0, 0),
        login
          ? context.setStorageState(login)
          : session.send('Storage.clearDataForOrigin', { origin, storageTypes: STORAGE }),
      ])
      traffic = restart()
      return { page, traffic }
    },
    async discard() {
      const last = opened
      opened = undefined
      await last?.then(({ context }) => context.close()).catch(debugError)
    },
  }
}

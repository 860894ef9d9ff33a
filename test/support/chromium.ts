import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromium } from 'playwright-core'
import which from 'which'
import { installFromDebian } from './debian.ts'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']

const HEADLESS_SHELL = 'chromium-headless-shell'

function findChromium() {
  const names = process.env.PINLOOP_CHROMIUM ? [process.env.PINLOOP_CHROMIUM] : NAMES
  return names.map((name) => which.sync(name, { nothrow: true })).find(Boolean)
}

export function ensureChromium() {
  const found = findChromium()
  if (found) return found
  if (process.env.PINLOOP_CHROMIUM) {
    throw new Error(`PINLOOP_CHROMIUM is ${process.env.PINLOOP_CHROMIUM}, which is not a program.`)
  }
  installFromDebian(
    ['chromium', HEADLESS_SHELL, 'fonts-liberation'],
    'The browser tests need Chromium. On Debian: sudo apt-get install chromium. Elsewhere, install Chrome or Chromium and set PINLOOP_CHROMIUM to its program.',
  )
  return findChromium()
}

const RULES =
  'MAP *.test 127.0.0.1, MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1, EXCLUDE 127.0.0.2'

/**
 * Chromium features to disable. Each new profile would load the address bar's WebUI, which takes longer
 * than most tests.
 * Chromium obeys only the last `--disable-features` flag, so the list repeats the features that Playwright disables.
 */
const DISABLED = `WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup InitialWebUI WebUIReloadButton PreloadTopChromeWebUI
  AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades HttpsFirstBalancedModeAutoEnable LensOverlay MediaRouter PaintHolding SuppressFullscreenFromUnfocusedView ThirdPartyStoragePartitioning AvoidCorsURLLoaderRestartOnRedirect OptimizationHints NetworkTimeServiceQuerying AimEnabled PreconnectToSearch`

/**
 * Returns a wrapper script for `proof.browser`. Debian's `chromium` is a script that needs more on PATH
 * than a sandbox has.
 */
export function proofBrowser({ base }) {
  const program = join(base, 'browser')
  const script = `#!/bin/sh\nPATH=/usr/bin:/bin exec '${ensureChromium()}' '--host-resolver-rules=${RULES}' "$@"\n`
  writeFileSync(program, script, { mode: 0o755 })
  return program
}

/** Launches Chromium with `.test` names resolving to loopback. No other name resolves, except localhost. */
export function launchChromium(more: string[] = [], program = ensureChromium()) {
  return chromium.launch({
    executablePath: program ?? undefined,
    args: [
      '--disable-quic',
      '--disable-gpu',
      `--disable-features=${DISABLED.replace(/\s+/g, ',')}`,
      `--host-resolver-rules=${RULES}`,
      ...more,
    ],
  })
}

/**
 * Launches Chromium's headless shell, which saves a fifth of a test's time, or full Chromium if the
 * shell is missing.
 */
export function launchHeadlessShell() {
  const whole = ensureChromium()
  const shell = !process.env.PINLOOP_CHROMIUM && which.sync(HEADLESS_SHELL, { nothrow: true })
  return launchChromium([], shell || whole)
}

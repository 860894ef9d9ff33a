import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser } from 'playwright-core'
import type { Config } from '../../model/config/config.ts'
import { PinloopError } from '../../model/error.ts'
import { findProgram } from '../../project/system/find-program.ts'

const NAMES = [
  'google-chrome',
  'google-chrome-stable',
  'chromium',
  'chromium-browser',
  'microsoft-edge',
  'microsoft-edge-stable',
]

function defaultInstallPaths(): string[] {
  const { PROGRAMFILES, 'PROGRAMFILES(X86)': PROGRAMFILES_X86, LOCALAPPDATA } = process.env
  if (process.platform === 'darwin')
    return ['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    )
  if (process.platform !== 'win32')
    return [
      '/opt/google/chrome/chrome',
      ...NAMES.map((name) => `/usr/bin/${name}`),
      '/snap/bin/chromium',
    ]
  const programs = ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe']
  const folders = [PROGRAMFILES, PROGRAMFILES_X86, LOCALAPPDATA].flatMap((it) => it || [])
  return programs.flatMap((program) => folders.map((folder) => join(folder, program)))
}

/** Returns the path of the user's installed Chrome, Edge or Chromium. Pinloop never downloads a browser. */
export function findBrowser({ browser }: Config['proof'], root: string): string {
  if (browser === false)
    throw new PinloopError('not-ready', 'No browser is used, since "proof.browser" is false.')
  const found = browser
    ? findProgram(browser, root)
    : (NAMES.map((name) => findProgram(name, root)).find(Boolean) ??
      defaultInstallPaths().find((path) => existsSync(path)))
  if (found) return found
  throw new PinloopError(
    'not-ready',
    browser
      ? `There is no browser "${browser}". Check "proof.browser".`
      : 'No browser was found. Install Chrome, Edge or Chromium, or name one in "proof.browser".',
  )
}

/** Launches a headless browser with a fresh profile. The browser exits when this process does. */
export async function launchBrowser(executablePath: string): Promise<Browser> {
  const { chromium } = await import('playwright-core')
  const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false }
  return chromium.launch({ executablePath, args: ['--disable-gpu'], ...signals })
}

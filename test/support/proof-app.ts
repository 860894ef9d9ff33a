import { proofBrowser } from './chromium.ts'
import { fixtureApp } from './fixture-app.ts'
import { SCRIPTED_CONFIG } from './sandbox.ts'

/** A Vite plugin that acts as a back end: one route answers differently on each call, and one writes a file. */
const API = `{ name: 'api', configureServer({ middlewares }) {
  let visits = 0
  middlewares.use('/api/visits', (_, response) => response.end(String((visits += 1))))
  middlewares.use('/api/save', (_, response) => {
    process.getBuiltinModule('fs').appendFileSync(process.env.HOME + '/saves', '.')
    response.end()
  })
} }`

export function proofApp(config = {}) {
  const app = fixtureApp({
    app: 'proof',
    stack: 'root',
    plugins: `react(), pinloop(), ${API}`,
    files: { '.gitignore': 'node_modules\n' },
  })
  app.configure({
    ...SCRIPTED_CONFIG,
    ...config,
    proof: { browser: proofBrowser(app), ...config.proof },
  })
  app.commitAll()
  return app
}

/** Adds a note through the overlay, after these clicks. With no selector, it is about the page. */
export async function noteAfterClicks(page, url, script, selector, clicks = []) {
  await page.goto(url)
  for (const click of clicks) await page.click(click)
  await page.locator(selector ?? 'h1').waitFor()
  await page.waitForFunction(() => window.pinloop)
  return page.evaluate(
    ([note, wanted]) =>
      window.pinloop.add(note, { elements: wanted ? [document.querySelector(wanted)] : [] }),
    [JSON.stringify(script), selector],
  )
}

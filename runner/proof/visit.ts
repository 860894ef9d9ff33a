import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Browser, Page } from 'playwright-core'
import type { Annotation } from '../../model/annotation.ts'
import type { Config } from '../../model/config.ts'
import type { Box } from '../../model/gesture.ts'
import { matchTrees } from '../../model/proof/match-trees.ts'
import { Tree } from '../../model/proof/tree.ts'
import type { Visit } from '../../model/proof/verdict.ts'
import { packageRoot } from '../../server/project/package-root.ts'
import type { Login } from './login.ts'
import { drive, poll, type Driver } from './page-driver.ts'
import { watchTraffic } from './traffic.ts'

const DEFAULT_VIEWPORT = { width: 1280, height: 720 }
const LOAD_MS = 60_000
/** An element that comes by a timer, with no request to wait for, gets this long. */
const FIND_MS = 3000
const CLOSE_UPS = 150
const PICTURES = 4
const PICTURE = { width: 560, height: 280, margin: 40 }
/** Long enough for any clock or carousel to move, and short enough for no session to end. */
const LEAP_MS = 61_000
const TRIES = 3

export type Venue = {
  browser: Browser
  /** The preview's origin. */
  url: string
  /** Has the preview forget what it compiled from files that have changed. */
  freshUrl: string
  login: Login | undefined
  rules: Config['proof']['allowRequests']
  /** What `Date` says in every visit. */
  time: number
}

/** A picture, and what it is of: the element to scroll to, and the part of the viewport. */
type Shot = { bytes: Buffer; clip: Box } | null

export type Seen = Visit & { shots: Shot[] }

const within = (value: number, low: number, high: number): number =>
  Math.round(Math.max(low, Math.min(high, value)))

function clipAround(box: Box, viewport: Pick<Box, 'width' | 'height'>): Box {
  const width = within(
    box.width + 2 * PICTURE.margin,
    Math.min(PICTURE.width, viewport.width),
    viewport.width,
  )
  const height = within(
    box.height + 2 * PICTURE.margin,
    Math.min(PICTURE.height, viewport.height),
    viewport.height,
  )
  const x = within(box.x + (box.width - width) / 2, 0, viewport.width - width)
  return {
    x,
    y: within(box.y + (box.height - height) / 2, 0, viewport.height - height),
    width,
    height,
  }
}

/** The later picture shows the same part of the page as the earlier, unless the element has left that. */
async function shoot(
  page: Page,
  { ask }: Driver,
  index: number | undefined,
  earlier: Shot | undefined,
): Promise<Shot> {
  const viewport = page.viewportSize() ?? DEFAULT_VIEWPORT
  const box = index ? await ask('reveal', index) : null
  const own = box ? clipAround(box, viewport) : { x: 0, y: 0, ...viewport }
  const shows = ({ x, y, width, height }: Box): boolean =>
    !box ||
    (box.x < x + width && box.x + box.width > x && box.y < y + height && box.y + box.height > y)
  const clip = earlier && shows(earlier.clip) ? earlier.clip : own
  const mask = [page.locator('[data-pinloop-private]')]
  return { clip, bytes: await page.screenshot({ clip, mask, maskColor: '#888', caret: 'initial' }) }
}

/** On the first visit the note's anchors find its elements. Later ones follow them from that page. */
async function findTargets({ ask }: Driver, { targets }: Annotation, first: Seen | undefined) {
  const tree = new Tree(await ask('snapshot'))
  if (first) {
    const matching = matchTrees(first.tree, tree)
    const found = first.targets.map((index) =>
      index === null ? null : (matching.get(index) ?? null),
    )
    // A removed element's picture is of where it was.
    const nearest = (index: number): number =>
      matching.get(index) ?? nearest(first.tree.at(index).parent)
    const spots = first.targets.map((index) => (index === null ? undefined : nearest(index)))
    return {
      tree,
      found,
      spots,
      isWhole: !tree.isBlank && found.every((it, at) => it !== null || first.targets[at] === null),
    }
  }
  const located =
    targets.length > 0 ? await Promise.all(targets.map((it) => ask('locate', it))) : [0]
  const found = located.map((index) => (index !== null && tree.shows(index) ? index : null))
  return {
    tree,
    found,
    spots: found.map((it) => it ?? undefined),
    isWhole: !tree.isBlank && !found.includes(null),
  }
}

async function look(
  page: Page,
  venue: Venue,
  annotation: Annotation,
  first: Seen | undefined,
  withPictures: boolean,
): Promise<Seen | null> {
  const traffic = await watchTraffic(page, venue.rules)
  const driver = drive(page, traffic)
  const { ask } = driver
  await page.clock.setFixedTime(venue.time)
  await page.addInitScript(readFileSync(join(packageRoot, 'dist', 'probe.js'), 'utf8'))
  // A stored path may come from anyone, so it can lead only to this origin.
  await page.goto(`${venue.url}/${annotation.page?.path.replace(/^\//, '')}`, { timeout: LOAD_MS })
  await driver.settle()
  const clicks = await driver.replay(annotation.context?.trail ?? [])
  const hasFailed = (): boolean =>
    traffic.isOutdated() || traffic.thrown.length > (first?.thrown.length ?? Infinity)
  const { tree, found, spots } = await poll(
    () => findTargets(driver, annotation, first),
    ({ isWhole }) => isWhole || hasFailed(),
    first ? FIND_MS / 2 : FIND_MS,
  )
  if (traffic.isOutdated()) return null

  const near = found.flatMap((index) =>
    index === null ? [] : [tree.at(index).parent, ...tree.subtree(index).slice(0, CLOSE_UPS)],
  )
  const closeUps = await ask('closeUps', near)
  const sources = first ? {} : await ask('sources', [...tree.nodes.keys()])
  const shots: Shot[] = []
  for (const [at, spot] of (withPictures ? spots.slice(0, PICTURES) : []).entries())
    shots.push(spot === undefined ? null : await shoot(page, driver, spot, first?.shots[at]))
  const { pathname, hash } = new URL(page.url())
  const [thrown, logged, blocked] = [[...traffic.thrown], [...traffic.logged], [...traffic.blocked]]

  await ask('watch')
  await page.clock.setFixedTime(venue.time + LEAP_MS)
  await page.clock.fastForward(LEAP_MS).catch(() => undefined)
  await page.clock.runFor(50).catch(() => undefined)
  const restless = await ask('restless').catch(() => [])
  return {
    tree,
    targets: found,
    closeUps,
    sources,
    shots,
    restless,
    clicks,
    thrown,
    logged,
    blocked,
    path: pathname + hash,
  }
}

/** Opens an annotation's page as the worktree has it now, in a browser profile of its own. */
export async function visit(
  venue: Venue,
  annotation: Annotation,
  first?: Seen,
  withPictures = true,
): Promise<Seen> {
  const { viewport = DEFAULT_VIEWPORT, colorScheme = 'light' } = annotation.context ?? {}
  for (let tries = 1; ; tries += 1) {
    const context = await venue.browser.newContext({
      viewport: {
        width: within(viewport.width, 100, 4000),
        height: within(viewport.height, 100, 4000),
      },
      colorScheme,
      storageState: venue.login,
      ignoreHTTPSErrors: true,
    })
    try {
      await context.request.get(venue.freshUrl).catch(() => undefined)
      const seen = await look(await context.newPage(), venue, annotation, first, withPictures)
      if (seen) return seen
      if (tries === TRIES) throw new Error('Vite keeps bundling its packages anew.')
    } catch (error) {
      // The page may have reloaded itself, or Vite may be restarting.
      if (tries === TRIES || !venue.browser.isConnected()) throw error
    } finally {
      await context.close().catch(() => undefined)
    }
  }
}

import { setTimeout as sleep } from 'node:timers/promises'
import { Client } from '@modelcontextprotocol/client'
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio'
import { startDevServer } from '../test/support/dev-server.ts'
import { quantile, type Row } from './statistics.ts'
import { createShop } from './proof-and-inbox.ts'
import type { BenchContext } from './dev-servers.ts'

const TARGET_MS = 100

function row(measure: string, times: number[], baseline: number[]): Row {
  const [ours, plain] = [quantile(times, 0.95), quantile(baseline, 0.95)]
  return {
    measure: `${measure}, 95th percentile of ${times.length}, against one request from the page`,
    pinloop: `${ours.toFixed(0)} ms`,
    baseline: `${plain.toFixed(0)} ms`,
    result: `${(ours / plain).toFixed(1)}×`,
    target: `${TARGET_MS} ms`,
    met: ours < TARGET_MS,
  }
}

/** Times notes and replies between the browser and an MCP client. The processes share the system clock. */
export async function* latency({ browser, rounds }: BenchContext): AsyncGenerator<Row> {
  const shop = createShop()
  const server = await startDevServer(shop)
  const page = await browser.newPage()
  await page.goto(`${server.url}/cart`)
  await page.locator('.total').waitFor()
  await page.evaluate(() =>
    window.pinloop.on('replied', () => requestAnimationFrame(() => window.onReply(Date.now()))),
  )
  const agent = new Client({ name: 'bench', version: '0' })
  const { cliPath, root: cwd, env } = shop
  await agent.connect(
    new StdioClientTransport({ command: process.execPath, args: [cliPath, 'mcp'], cwd, env }),
  )
  const call = (name: string, input = {}) => agent.callTool({ name, arguments: input })

  const [toAgent, toPage, requests]: number[][] = [[], [], []]
  for (let round = -2; round < rounds * 10; round += 1) {
    const waiting = call('wait_for_feedback').then((answer) => ({ answer, at: Date.now() }))
    await sleep(200 + Math.random() * 600)
    const savedAt = await page.evaluate(() => {
      window.replied = new Promise((resolve) => (window.onReply = resolve))
      const now = Date.now()
      void window.pinloop.add('Larger', { elements: [document.querySelector('.total')] })
      return now
    })
    const { answer, at } = await waiting
    await sleep(100 + Math.random() * 50)
    const repliedAt = Date.now()
    await call('resolve_annotation', { id: answer.structuredContent.annotation.id, reply: 'Done' })
    const shownAt = await page.evaluate(() => window.replied)
    const request = await page.evaluate(async () => {
      const start = performance.now()
      await (await fetch('/__pinloop/api/health')).json()
      return performance.now() - start
    })
    if (round < 0) continue
    toAgent.push(at - savedAt)
    toPage.push(shownAt - repliedAt)
    requests.push(request)
  }
  await Promise.all([agent.close(), page.close(), server.stop()])
  shop.remove()
  yield row('A note reaches an agent that waits over MCP', toAgent, requests)
  yield row("The agent's reply reaches the page's next frame", toPage, requests)
}

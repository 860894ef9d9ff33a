/** The one script tag that adds the widget to any site. Its `data-` attributes are the options. */
import type { init, InitOptions } from './index.ts'

// A module has no `currentScript`.
const script = (document.currentScript ??
  document.querySelector('script[src*="/widget.js"][data-token]')) as HTMLScriptElement
const endpoint = script.src.replace(/\/widget\.js.*/, '')
const { reporter, screenshots, flight, wrap, ...options } = script.dataset

void import(`${endpoint}/widget/index.js`).then((entry: { init: typeof init }) =>
  entry.init({
    endpoint,
    ...options,
    screenshots: screenshots !== 'false',
    flight: flight !== 'false',
    wrap: wrap?.split(/[ ,]+/) as InitOptions['wrap'],
    reporter: reporter ? (JSON.parse(reporter) as object) : undefined,
  }),
)

/** The script that adds the feedback widget to any site. The `data-` attributes of its tag are the options. */
import type { init, InitOptions } from './index.ts'

// `currentScript` is null if the tag has `type="module"`.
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

import Script from 'next/script'

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        {children}
        <Script src="/feedback/widget.js" />
      </body>
    </html>
  )
}

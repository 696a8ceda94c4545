// A page on disk may not fetch a file, but it may load a script. That one calls `follow`.
function follow(latest, errors) {
  if (latest !== version) return location.reload();
  let notice = document.getElementById("stale");
  if (!errors.length) return notice?.remove();
  notice ??= document.body.insertBefore(Object.assign(document.createElement("p"), { id: "stale", className: "finding error" }), document.body.firstChild);
  notice.textContent = ["This is the last good build. The design as it was saved has an error:", ...errors].join("\n");
}

setInterval(() => {
  const script = Object.assign(document.createElement("script"), { src: `.watch.js?${Date.now()}` });
  script.onload = script.onerror = () => script.remove();
  document.head.append(script);
}, 300);

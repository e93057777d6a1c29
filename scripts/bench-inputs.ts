export const lines = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${make(index)}\n`).join("");

/** Properties of which every second one refers to the one before. */
export function propertyChain(count: number): string {
  const name = (index: number): string => `app.module${index % 97}.key${index}`;
  return lines(
    count,
    (index) => `${name(index)}=${index % 2 ? `\${${name(index - 1)}}/part${index}` : `value number ${index}`}`,
  );
}

/** A build that loads the chain, and whose default target has Ant write it out. */
export function chainBuild(count: number): Record<string, string> {
  const build =
    '<project default="dump"><property file="a.properties"/><target name="dump"><echoproperties destfile="ant.out"/></target></project>';
  return { "build.xml": build, "a.properties": propertyChain(count) };
}

/** A build shaped like Tomcat's: 370 properties, and targets that bring it to 209 KB. */
export function largeBuild(): Record<string, string> {
  const target = (
    index: number,
  ): string => `  <target name="step${index}" description="Step ${index}"${index ? ` depends="step${index - 1}"` : ""}>
    <!-- Copies the sources of this step, and compiles them. -->
${lines(4, (part) => `    <copy todir="\${dir${part}}/step${index}" encoding="ISO-8859-1">\n      <fileset dir="src/part${part}">\n        <include name="**/*.xml"/>\n        <exclude name="**/test/**"/>\n      </fileset>\n    </copy>`)}    <javac srcdir="src" destdir="\${dir0}" debug="true" includeantruntime="false"/>
  </target>
`;
  let text = `<project name="large" default="step0">
  <property file="build.properties"/>
  <tstamp/>
${lines(170, (index) => `  <property name="dir${index}" value="\${basedir}/output/\${app.module0.key0}/${index}"/>`)}
${lines(20, (index) => `  <condition property="flag${index}" else="false"><isset property="dir${index * 9}"/></condition>`)}
${lines(20, (index) => `  <patternset id="set${index}">\n${lines(8, (part) => `    <include name="org/example/part${part}/**"/>`)}  </patternset>`)}`;
  for (let index = 0; text.length < 209_000; index++) text += target(index);
  return { "build.xml": `${text}</project>\n`, "build.properties": propertyChain(177) };
}

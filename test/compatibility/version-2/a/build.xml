<project><property file="../${stage}.properties"/><property name="app.name" value="a"/></project>
